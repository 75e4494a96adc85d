/* Slow work: its progress, and the button that stops and resumes it. */
(() => {
  const SHOW_AFTER_MS = 250;
  let timer = null;

  urllc.onReply((reply) => urllc.show("work-progress", { value: reply.progress }));

  urllc.onWork((work) => {
    if (!work || work.status === "continued") {
      clearTimeout(timer);
      timer = null;
      return urllc.show("work", { hidden: true });
    }
    const stopped = work.status === "stopped";
    urllc.show("work", { "data-status": work.status });
    urllc.show("work-text", { children: work.text });
    urllc.show("work-button", { children: stopped ? "Resume" : "Stop", "data-work": stopped ? "resume" : "stop" });
    timer ??= setTimeout(urllc.show, SHOW_AFTER_MS, "work", { hidden: false });
  });

  urllc.on("click", "[data-work]", (button) => urllc.stop(button.dataset.work === "stop"));
})();
