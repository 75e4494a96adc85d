/* Plots: mounted when first shown, redrawn only when they change, and clickable. */
(() => {
  const drawn = new Map(); // plot → {mark, picks}
  const listening = new WeakSet();
  let waiting = [];
  let attempt = 0;

  urllc.beforeRequest((request) => {
    for (const [name, plot] of drawn) request.drawn[name] = plot.mark;
    const moved = request.actions.length || Object.keys({ ...request.set, ...request.typed }).length;
    attempt = waiting.length && !moved ? attempt + 1 : 0;
    Object.assign(request, { waiting, attempt });
  });

  urllc.onReply((reply) => {
    waiting = reply.waiting;
    for (const card of document.querySelectorAll("[data-plot]")) {
      const name = card.dataset.plot;
      const presented = reply.state.present;
      const visible = reply.shown.includes(name) && (!presented || presented === name);
      if (card.hidden === visible) urllc.show(card.id, { hidden: !visible });
      card.classList.toggle("waiting", waiting.includes(name));
      if (!visible && drawn.delete(name)) dash_clientside.set_props(`${name}-holder`, { children: null });
    }
    for (const [name, { figure, mark, picks }] of Object.entries(reply.plots)) {
      const id = `${name}-plot`;
      if (drawn.has(name)) dash_clientside.set_props(id, { figure });
      else {
        const props = { id, figure, config: urllc.graphConfig, responsive: true, className: "graph" };
        const graph = { namespace: "dash_core_components", type: "Graph", props };
        dash_clientside.set_props(`${name}-holder`, { children: graph });
      }
      drawn.set(name, { mark, picks });
    }
  });

  // Plotly's element is replaced whenever a plot is mounted, so listen once the pointer finds it.
  urllc.on("pointerover", ".js-plotly-plot", (plot) => {
    if (listening.has(plot) || !plot.on) return;
    listening.add(plot);
    plot.on("plotly_click", ({ points: [point] }) => {
      const picks = drawn.get(plot.closest("[data-plot]").dataset.plot)?.picks ?? {};
      const keys = Object.entries(picks).map(([way, [key, factor, whole]]) => {
        const value = point[way] / factor;
        return [key, whole ? Math.round(value) : Number(value.toPrecision(way === "y" ? 4 : 7))];
      });
      if (keys.length) urllc.edit(Object.fromEntries(keys));
    });
  });
})();
