/* Playing, pausing and stepping the timeline. */
(() => {
  const SECONDS_FOR_ALL = 16;
  let data = null;
  let moveTo = null;
  let now = 0;
  let playing = false;
  let animation = 0;

  const holder = () => document.getElementById("timeline");
  const sizeWatcher = new ResizeObserver(redraw);

  function redraw() {
    if (!data || !holder().clientWidth) return;
    moveTo = urllc.drawTimeline(holder(), data);
    seek(now);
  }

  function seek(time) {
    now = Math.min(Math.max(time, 0), data.horizon);
    moveTo?.(now);
    holder().dataset.now = Math.floor(now);
    const done = data.lanes[0].packets.filter((packet) => packet.end !== null && packet.end <= now);
    const late = done.filter((packet) => packet.fate === "late").length;
    const omitted = data.omitted ? ` (${data.omitted} more arrivals are not drawn)` : "";
    document.getElementById("clock").textContent =
      `Frame ${Math.floor(now / data.n)}: ${done.length} served, ${late} late${omitted}`;
  }

  function play(on) {
    playing = on;
    cancelAnimationFrame(animation);
    urllc.show("play", { children: on ? "Pause" : "Play" });
    if (!on) return;
    let before = performance.now();
    if (now >= data.horizon) seek(0);
    animation = requestAnimationFrame(function tick(time) {
      seek(now + (data.horizon * Math.max(time - before, 0)) / (1000 * SECONDS_FOR_ALL));
      before = time;
      if (now < data.horizon && holder().clientWidth) animation = requestAnimationFrame(tick);
      else play(false);
    });
  }

  function step(way) {
    if (!data) return;
    play(false);
    const frame = way > 0 ? Math.floor(now / data.n) + 1 : Math.ceil(now / data.n) - 1;
    seek(way > 0 && now >= data.horizon ? data.n : frame * data.n);
  }

  urllc.on("click", "#play", () => data && play(!playing));
  urllc.on("click", "#step-on", () => step(1));
  urllc.on("click", "#step-back", () => step(-1));
  urllc.beforeRequest((request) => data && (request.drawn.timeline = data.mark));
  urllc.onReply((reply) => {
    if (!reply.data.timeline) return;
    const share = data ? now / data.horizon : 1;
    data = reply.data.timeline;
    now = share * data.horizon;
    sizeWatcher.observe(holder());
    redraw();
  });
})();
