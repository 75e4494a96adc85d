/* Presenter mode: one plot, full screen, driven from the keyboard or a remote. */
(() => {
  const FORWARD = ["ArrowRight", "PageDown"];
  const BACK = ["ArrowLeft", "PageUp"];
  let plots = [];
  let fields = {};

  const click = (id) => document.getElementById(id)?.click();

  // Full screen needs the click itself; the reply that starts the mode comes too late.
  urllc.on("click", '[data-set*="present"]:not(#leave)', () => {
    document.documentElement.requestFullscreen?.().catch(() => {});
  });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement && urllc.state.present) urllc.edit({ present: "off" });
  });

  urllc.onReply((reply, request) => {
    plots = [...document.querySelectorAll("[data-plot]")].map((card) => card.dataset.plot);
    plots = plots.filter((name) => reply.shown.includes(name));
    if (reply.state.view === "simulate") plots.unshift("timeline");
    for (const [name, plot] of Object.entries(reply.plots)) fields[name] = plot.picks?.x?.[0];
    const { present, lesson } = reply.state;
    if (!present) {
      if (request.state.present && document.fullscreenElement) document.exitFullscreen();
      return;
    }
    const field = fields[present];
    const value = reply.props[`${field}-input`]?.value;
    const label = document.getElementById(`${field}-control`)?.dataset.label;
    const unit = reply.props[`${field}-unit`]?.children ?? "";
    const hints = lesson ? ["← → step", "1–9 predict"] : [];
    if (field) hints.push(`${lesson ? "↑ ↓" : "← →"} ${label}${value ? `: ${value} ${unit}` : ""}`);
    if (present === "timeline") hints.push("space play", "← → frame");
    if (plots.length > 1) hints.push("↑ ↓ plot");
    if (reply.state.view === "paper") hints.push("← → figure");
    urllc.show("presenter-hint", { children: hints.join("   ·   ") });
  });

  document.addEventListener("keydown", (event) => {
    const { present, lesson, view } = urllc.state;
    const busy = document.getElementById("dialog")?.open || event.target.matches("input[type=text]");
    if (!present || busy || event.ctrlKey || event.metaKey || event.altKey) return;
    const along = FORWARD.includes(event.key) - BACK.includes(event.key);
    const across = (event.key === "ArrowDown") - (event.key === "ArrowUp");
    const next = (list, item, way) => list.at((list.indexOf(item) + way) % list.length);
    const nudge = (way) => fields[present] && urllc.act(`nudge:${fields[present]}:${way > 0 ? "up" : "down"}`);
    if (event.key === "Escape") urllc.edit({ present: "off" });
    else if (lesson && along) click(along > 0 ? "lesson-next" : "lesson-back");
    else if (lesson && across) nudge(-across);
    else if (lesson && /^[1-9]$/.test(event.key)) click(`choice-${event.key}`);
    else if (present === "timeline" && along) click(along > 0 ? "step-on" : "step-back");
    else if (present === "timeline" && event.key === " " && !event.target.matches("button, input")) click("play");
    else if (view === "paper" && along) {
      const figures = [...document.querySelectorAll('[id^="figure-"]')].map((button) => button.id.slice(7));
      const figure = next(figures, present.replace("paper-", ""), along);
      urllc.edit({ figure, present: `paper-${figure}` });
    } else if (along) nudge(along);
    else if (across) urllc.edit({ present: next(plots, present, across) });
    else return;
    event.preventDefault();
  });
})();
