/* The timeline of a short run, as SVG. `urllc.drawTimeline` shows it up to a moment `now`. */
(() => {
  const LEFT = 74;
  const RIGHT = 12;
  const LOST = { dropped: "×", replaced: "×", preempted: "↯", erased: "∅", lost: "∅" };

  function node(parent, tag, attributes = {}, text = "") {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  /** Rows are stacked from the top. What is drawn into `past` is revealed as time goes on. */
  class Sheet {
    constructor(svg, data, width) {
      Object.assign(this, { data, width, top: 4, fixed: node(svg, "g") });
      this.clip = node(node(svg, "clipPath", { id: "timeline-past" }), "rect", { height: 9999 });
      this.past = node(svg, "g", { "clip-path": "url(#timeline-past)" });
    }

    x(time) {
      return LEFT + (time / this.data.horizon) * (this.width - LEFT - RIGHT);
    }

    heading(text) {
      node(this.fixed, "text", { x: 0, y: this.top + 13, class: "heading" }, text);
      this.top += 19;
    }

    /** A row for values from 0 to `most`; returns the height of a value on the sheet. */
    row(label, height, most = 1) {
      const bottom = this.top + height;
      node(this.fixed, "text", { x: LEFT - 8, y: bottom - Math.min(height / 2, 9) + 4, "text-anchor": "end" }, label);
      node(this.fixed, "path", { d: `M${LEFT},${bottom}H${this.width - RIGHT}`, class: "base" });
      this.top = bottom + 7;
      return (value) => bottom - (Math.min(value, most) / most) * height;
    }

    level(y, label) {
      node(this.fixed, "path", { d: `M${LEFT},${y}H${this.width - RIGHT}`, class: "limit" });
      node(this.fixed, "text", { x: LEFT - 8, y: y + 3, "text-anchor": "end", class: "level" }, label);
    }

    line(points, y, css) {
      const d = points.map(([time, value], i) => `${i ? "L" : "M"}${this.x(time)},${y(value)}`).join("");
      if (d) node(this.past, "path", { d, class: css });
    }

    mark(time, y, glyph, css) {
      node(this.past, "text", { x: this.x(time), y, "text-anchor": "middle", class: css }, glyph);
    }

    frames(lane, height) {
      const y = this.row("Frames", height);
      // Repeats that overlap another packet's frame run in the lower half of the row.
      const shared = lane.frames.some((frame, i) => i && frame.start < lane.frames[i - 1].end);
      for (const { start, end, outcome, feedback, misread, repeat } of lane.frames) {
        const width = Math.max(this.x(end) - this.x(start) - 1.5, 2);
        const [top, size] = shared ? [y(repeat ? 0.45 : 1), height * 0.45] : [y(1), height];
        node(this.past, "rect", { x: this.x(start) + 0.75, y: top, width, height: size, rx: 1.5, class: outcome });
        if (outcome === "cut") continue;
        const heard = Math.min(feedback, this.data.horizon);
        if (heard > end) this.line([[end, 0], [heard, 0]], () => top + size / 2, "feedback");
        if (misread) this.mark(heard, top + size / 2 + 4, "!", "misread");
      }
      return y;
    }
  }

  function delayLane(sheet, lane, room) {
    const { deadline, horizon } = sheet.data;
    sheet.heading("Delay queue");
    const arrivals = sheet.row("Arrivals", 11);
    for (const packet of lane.packets) sheet.mark(packet.arrival, arrivals(0) - 1, "▼", "arrival");

    const changes = lane.packets.flatMap((p) => [[p.arrival, 1], ...(p.end === null ? [] : [[p.end, -1]])]);
    let size = 0;
    const steps = [[0, 0]];
    for (const [time, change] of changes.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
      steps.push([time, size], [time, (size += change)]);
    }
    const fullest = Math.max(3, ...steps.map(([, count]) => count));
    sheet.top += 6;
    const queue = sheet.row("Queue", room * 0.55, fullest);
    if (room > 50) sheet.level(queue(fullest), `${fullest} packets`);
    sheet.line([...steps, [horizon, size], [horizon, 0]], queue, "queue");
    sheet.frames(lane, 14);

    if (lane.threshold !== null) {
      const density = sheet.row("Evidence", room, lane.threshold * 1.35);
      sheet.level(density(lane.threshold), `γ = ${lane.threshold.toFixed(1)}`);
      for (const frame of lane.frames) sheet.line(frame.density, (nats) => density(Math.max(nats, 0)), "density");
    }
    const delay = sheet.row("Delay", room, deadline * 1.5);
    sheet.level(delay(deadline), "deadline");
    for (const { entered, end, fate } of lane.packets) {
      if (end === null) continue;
      const css = fate === "delivered" ? "timely" : "failed";
      sheet.line([[end, 0], [end, end - entered]], delay, `stem ${css}`);
      sheet.mark(end, delay(end - entered) + 4, { late: "▲", ...LOST }[fate] ?? "●", css);
    }
  }

  function ageLane(sheet, lane, room) {
    const limit = sheet.data.age_limit;
    const over = lane.peaks.filter((peak) => peak.over);
    sheet.heading(`Peak age under ${lane.name.toUpperCase()}`);
    const age = sheet.row("Age", room, limit * 1.4);
    sheet.level(age(limit), "age limit");
    sheet.line(lane.age, age, `age ${lane.name}`);
    for (const peak of over) sheet.mark(peak.time, age(peak.age) + 4, "▲", "failed");
    const frames = sheet.frames(lane, 9);
    for (const packet of lane.packets.filter(({ fate }) => fate in LOST)) {
      sheet.mark(packet.end ?? packet.entered, frames(0) + 11, LOST[packet.fate], "lost");
    }
    sheet.top += 4;
  }

  function timeAxis(sheet) {
    const { horizon, factor, unit } = sheet.data;
    const rough = (horizon * factor) / (sheet.width / 110);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
    for (let i = 0; i * step < horizon * factor * 0.97; i++) {
      const place = { x: sheet.x((i * step) / factor), y: sheet.top + 14, "text-anchor": "middle" };
      node(sheet.fixed, "text", place, Number((i * step).toPrecision(4)));
    }
    node(sheet.fixed, "text", { x: sheet.x(horizon / 2), y: sheet.top + 29, "text-anchor": "middle" }, `Time (${unit})`);
    sheet.top += 34;
  }

  /** Draw `data` into `holder`; returns a function that moves the present moment. */
  urllc.drawTimeline = (holder, data) => {
    holder.replaceChildren();
    const label = "Arrivals, queue, frames, delays and ages over time";
    const svg = node(holder, "svg", { role: "img", "aria-label": label });
    // When presented, it is drawn small and shown large, so that its type and lines grow too.
    const rows = data.all ? 470 : 300;
    const fits = Math.min(holder.clientWidth / 700, holder.clientHeight / rows);
    const zoom = urllc.state.present ? Math.max(fits, 1) : 1;
    const sheet = new Sheet(svg, data, holder.clientWidth / zoom);
    const [delay, ...policies] = data.lanes;
    const ages = policies.filter((lane) => data.all || lane.name === data.policy);
    const shares = (delay.threshold === null ? 1.55 : 2.55) + ages.length;
    const room = Math.max((holder.clientHeight / zoom - 126 - 46 * ages.length) / shares, 30);
    delayLane(sheet, delay, room);
    for (const lane of ages) ageLane(sheet, lane, room);
    const cursor = node(svg, "path", { d: `M0,20V${sheet.top}`, class: "now" });
    timeAxis(sheet);
    svg.setAttribute("viewBox", `0 0 ${sheet.width} ${sheet.top}`);
    return (now) => {
      sheet.clip.setAttribute("width", sheet.x(now) + (now >= data.horizon ? RIGHT : 0.5));
      cursor.setAttribute("transform", `translate(${sheet.x(now)})`);
    };
  };
})();
