/* The quick lane. Each movement of a slider gets a preview, drawn on a light layer over the plots.
 * The settled plots follow when the hand rests or lets go. */
(() => {
  const REST_MS = 300;
  const GIVE_UP_MS = 1500;
  const AHEAD_AFTER_MS = 60;
  const MOST_KEPT = 200;
  const SVG = "http://www.w3.org/2000/svg";
  const kept = new Map(); // request, as JSON → Preview
  let previewed = false;
  let asking = false;
  let asked = 0; // the version of the last preview that was asked for
  let drawn = 0; // and of the last one drawn
  let resting = 0;
  let pausedUntil = 0; // for a crowded server
  let heading = null; // the slider last moved or pointed at

  /** Whether a preview has answered something newer than this request. */
  urllc.isOvertaken = (request) => drawn > request.version;

  urllc.move = (key, text, gesture, slider) => {
    urllc.edit({ [key]: text }, "set", { deferred: previewed, gesture });
    if (!previewed) return;
    heading = slider;
    clearTimeout(resting);
    resting = setTimeout(settle, REST_MS);
    follow();
  };

  function settle() {
    clearTimeout(resting);
    if (urllc.settled < urllc.version && heading && urllc.isPending(heading.parentElement.id)) urllc.send();
  }

  /** One preview in flight, then the newest value. */
  async function follow() {
    if (asking) return;
    asking = true;
    try {
      for (let next = askNewest(); next;) {
        const [version, preview] = [next.version, await next.preview];
        next = askNewest(); // so that the server computes while the browser draws
        if (preview && version > urllc.settled) draw(preview, version);
      }
    } finally {
      asking = false;
    }
    // The preview is painted first, since asking Dash takes the browser a while.
    if (!urllc.isHeld()) requestAnimationFrame(() => setTimeout(settle));
  }

  function askNewest() {
    if (asked >= urllc.version || urllc.settled >= urllc.version) return null;
    const set = urllc.unsettled();
    return { version: (asked = urllc.version), preview: set && get(set) };
  }

  /** @returns {Promise<?Preview>} */
  async function get(set, ahead = false) {
    const keys = Object.entries({ ...urllc.state, ...set }).sort();
    const screen = urllc.screen();
    const name = JSON.stringify([keys, Object.keys(set), screen]);
    if (kept.has(name)) return kept.get(name);
    if (performance.now() < pausedUntil) return null;
    try {
      const response = await fetch(ahead ? "preview?ahead" : "preview", {
        method: "POST",
        body: JSON.stringify({ state: urllc.state, set, ...screen }),
        signal: AbortSignal.timeout(GIVE_UP_MS),
      });
      const preview = await response.json();
      if (preview.pause_ms) pausedUntil = performance.now() + preview.pause_ms;
      if (!Object.keys(preview.props).length) return null;
      if (kept.size >= MOST_KEPT) kept.delete(kept.keys().next().value);
      kept.set(name, preview);
      return preview;
    } catch {
      return null; // the settled lane says what is wrong
    }
  }

  /** While nothing else is asked, fetch the previews one step to either side. */
  async function lookAhead() {
    for (const steps of [1, -1]) {
      if (!previewed || !heading || urllc.isHeld() || document.body.dataset.busy === "true") return;
      const text = urllc.sliderText(heading, steps);
      if (text !== null) await get({ [heading.parentElement.id]: text }, true);
    }
  }
  urllc.on("focusin", ".slider input", (slider) => {
    heading = slider;
    setTimeout(lookAhead, AHEAD_AFTER_MS);
  });

  /** @param {Preview} preview */
  function draw({ props, plots }, version) {
    drawn = version;
    const ids = [];
    // All measuring comes before any writing, so that the page is laid out once.
    const frames = Object.keys(plots).map((name) => [name, urllc.frameOf(name)]);
    for (const [name, frame] of frames) {
      if (!frame) continue;
      sketch(name, frame, plots[name]);
      ids.push(`${name}-card`);
    }
    for (const [id, news] of Object.entries(props)) {
      const element = document.getElementById(id);
      if (!element?.hasAttribute("data-live")) continue;
      urllc.show(id, news);
      if ("children" in news || "style" in news) ids.push(id);
    }
    urllc.answered(ids, version, true);
    document.dispatchEvent(new CustomEvent("urllc:preview", { detail: { version, props, plots } }));
  }

  function sketch(name, { box, x, y, hidden }, strokes) {
    const card = document.getElementById(`${name}-card`);
    const layer = card.querySelector(".sketch svg") ??
      card.querySelector(".sketch").appendChild(document.createElementNS(SVG, "svg"));
    urllc.attribute(layer, "style", Object.entries(box).map(([side, px]) => `${side}:${px}px`).join(";"));
    const visible = strokes.filter((stroke) => !hidden.includes(stroke.name));
    while (layer.childElementCount > visible.length) layer.lastChild.remove();
    visible.forEach(({ name: label, pen, ...points }, place) => {
      const path = layer.children[place] ?? layer.appendChild(document.createElementNS(SVG, "path"));
      const corners = points.x.map((value, i) => `${x(value).toFixed(1)},${y(points.y[i]).toFixed(1)}`);
      const r = pen.radius;
      const look = r
        ? { d: `M${corners[0]}m${-r},0a${r},${r} 0 1 0 0-.01z`, fill: pen.colour, class: "dot", stroke: null }
        : { d: `M${corners.join("L")}`, fill: "none", class: null, stroke: pen.colour };
      const line = { "stroke-width": pen.width ?? r / 3, "stroke-dasharray": pen.dash?.includes("px") ? pen.dash : null };
      for (const [key, value] of Object.entries({ ...look, ...line, "data-name": label })) {
        urllc.attribute(path, key, value);
      }
    });
    card.toggleAttribute("data-sketched", true);
  }

  urllc.onReply((reply, request) => {
    previewed = reply.previewed;
    if (urllc.isOvertaken(request)) return;
    for (const card of document.querySelectorAll("[data-sketched]")) {
      const name = card.dataset.plot;
      if (reply.waiting.includes(name)) continue; // the sketch is newer than what lies under it
      urllc.whenDrawn(name, () => urllc.isOvertaken(request) || card.removeAttribute("data-sketched"));
    }
    if (heading === document.activeElement) setTimeout(lookAhead, AHEAD_AFTER_MS);
  });
})();
