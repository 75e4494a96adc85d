/* Plots: mounted when first shown, redrawn only when they change, and clickable. */
(() => {
  const DOUBLE_CLICK_MS = 350;
  const unzooms = {}; // plot → how often its zoom was undone
  let resizes = 0;
  const drawn = new Map(); // plot → {mark, picks, factors, revision}
  const listening = new WeakSet();

  const graphOf = (name) => document.querySelector(`#${name}-holder .js-plotly-plot`);
  const hiddenIn = (graph) => (graph?.data ?? []).filter((one) => one.visible === "legendonly").map((one) => one.meta);

  urllc.beforeRequest((request) => {
    request.hidden = {};
    for (const [name, plot] of drawn) {
      request.drawn[name] = plot.mark;
      request.hidden[name] = hiddenIn(graphOf(name)).filter(Boolean);
    }
  });

  /** Where a plot's axes are in its card, and the pixels of values in the model's units. */
  urllc.frameOf = (name) => {
    const graph = graphOf(name);
    const area = graph?.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!area?.width || !drawn.has(name)) return null;
    const origin = document.querySelector(`#${name}-card .sketch`).getBoundingClientRect();
    const share = ({ type, range: [low, high] }, factor) => (value) => {
      const place = type === "log" ? Math.log10(Math.max(value * factor, 1e-300)) : value * factor;
      return (place - low) / (high - low);
    };
    const [across, up] = [graph.layout.xaxis, graph.layout.yaxis].map((axis, i) =>
      axis.range && share(axis, drawn.get(name).factors[i])
    );
    if (!across || !up) return null;
    return {
      box: { left: area.left - origin.left, top: area.top - origin.top, width: area.width, height: area.height },
      x: (value) => across(value) * area.width,
      y: (value) => (1 - up(value)) * area.height,
      hidden: hiddenIn(graph),
    };
  };

  /** Call `then` once Plotly shows the plot's latest figure. */
  urllc.whenDrawn = (name, then) => {
    const graph = graphOf(name);
    if (!graph?.layout || !drawn.has(name) || graph.layout.datarevision === drawn.get(name).revision) then();
    else graph.once("plotly_afterplot", () => urllc.whenDrawn(name, then));
  };

  urllc.onReply((reply) => {
    for (const card of document.querySelectorAll("[data-plot]")) {
      const name = card.dataset.plot;
      const presented = reply.state.present;
      const visible = reply.shown.includes(name) && (!presented || presented === name);
      if (card.hidden === visible) urllc.show(card.id, { hidden: !visible });
      card.toggleAttribute("data-empty", reply.waiting.includes(name) && !drawn.has(name));
      if (!visible && drawn.delete(name)) dash_clientside.set_props(`${name}-holder`, { children: null });
    }
    const figures = [];
    for (const [name, { figure, mark, picks, factors }] of Object.entries(reply.plots)) {
      const id = `${name}-plot`;
      figure.layout.uirevision += unzooms[name] ?? 0;
      figure.layout.datarevision = `${mark}${resizes}`;
      if (drawn.has(name)) figures.push([id, figure]);
      else {
        const props = { id, figure, config: urllc.graphConfig, responsive: true, className: "graph" };
        const graph = { namespace: "dash_core_components", type: "Graph", props };
        dash_clientside.set_props(`${name}-holder`, { children: graph });
      }
      drawn.set(name, { mark, picks, factors, revision: figure.layout.datarevision });
    }
    const redraw = () => figures.forEach(([id, figure]) => dash_clientside.set_props(id, { figure }));
    // Drawing blocks the page. So the request for the rest leaves first, which takes Dash one timer.
    if (reply.work?.status === "continued") setTimeout(() => setTimeout(redraw));
    else redraw();
  });

  /** Plotly would return to the axes of the first figure that it drew, so ask for today's. */
  function unzoom(name) {
    unzooms[name] = (unzooms[name] ?? 0) + 1;
    drawn.get(name).mark = "";
  }
  urllc.on("click", "#reset", () => [...drawn.keys()].forEach(unzoom));

  // A resize alone leaves Plotly's legend where the old size put it.
  const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => refit(target)));
  async function refit(holder) {
    const graph = holder.querySelector(".js-plotly-plot");
    if (!graph?.layout?.legend || !holder.offsetHeight) return;
    try {
      await Plotly.relayout(graph, { autosize: true }); // Plots.resize would wait 0.1 s first
      await Plotly.relayout(graph, { "legend.yanchor": graph.layout.legend.yanchor });
    } catch {
      // The plot was hidden or removed meanwhile.
    }
  }
  urllc.onReply(() => document.querySelectorAll(".holder:not([data-watched])").forEach((holder) => {
    holder.dataset.watched = "true";
    sizes.observe(holder);
  }));

  // Labels are placed for the window's width.
  let width = innerWidth;
  let resizing = null;
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    width = innerWidth;
    clearTimeout(resizing);
    resizing = setTimeout(() => {
      resizes += 1;
      for (const plot of drawn.values()) plot.mark = "";
      urllc.send();
    }, 300);
  });

  // A swipe scrolls the page instead of zooming; a tap still arrives, as a click.
  urllc.on("touchstart", ".js-plotly-plot", (_, event) => event.stopPropagation());

  function pick(plot, point) {
    const picks = drawn.get(plot.closest("[data-plot]").dataset.plot)?.picks ?? {};
    const keys = Object.entries(picks).map(([way, [key, factor, whole]]) => {
      const value = point[way] / factor;
      return [key, whole ? Math.round(value) : Number(value.toPrecision(way === "y" ? 4 : 7))];
    });
    if (keys.length) urllc.edit(Object.fromEntries(keys));
  }

  // Plotly's element is replaced whenever a plot is mounted, so listen once the pointer finds it.
  urllc.on("pointerover", ".js-plotly-plot", (plot) => {
    if (listening.has(plot) || !plot.on) return;
    listening.add(plot);
    let zoomed = false;
    let picking = null;
    plot.on("plotly_relayout", (change) => {
      const keys = Object.keys(change).join();
      if (!keys.includes("range")) return;
      zoomed = !keys.includes("autorange");
      if (zoomed) return;
      unzoom(plot.closest("[data-plot]").dataset.plot);
      urllc.send();
    });
    // On a zoomed plot, a click may be the first half of the double click that undoes the zoom.
    plot.on("plotly_doubleclick", () => clearTimeout(picking));
    plot.on("plotly_click", ({ points: [point], event }) => {
      if (event.detail > 1) return;
      if (zoomed) picking = setTimeout(pick, DOUBLE_CLICK_MS, plot, point);
      else pick(plot, point);
    });
  });
})();
