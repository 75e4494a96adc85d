/* Sliders, text boxes and selectors: edits go out, properties and messages come back. */
(() => {
  const shown = {}; // each component's properties as last set, in JSON
  const problems = new Map(); // key → the message at its control
  let held = null; // the key of the slider under the pointer

  const rowOf = (key) => document.getElementById(`${key}-control`);

  /** Change only what differs: every change costs a render. */
  urllc.show = (id, props) => {
    const known = (shown[id] ??= {});
    const changed = Object.entries(props).filter(([name, value]) => {
      const text = JSON.stringify(value);
      const differs = known[name] !== text;
      known[name] = text;
      return differs;
    });
    if (changed.length) dash_clientside.set_props(id, Object.fromEntries(changed));
  };

  urllc.callbacks.control = (value) => {
    const id = dash_clientside.callback_context.triggered_id;
    const known = (shown[id] ??= {});
    if (known.value === JSON.stringify(value)) return; // the echo of our own change
    known.value = JSON.stringify(value);
    const key = id.replace(/-input$/, "");
    if (id !== key) urllc.edit({ [key]: value ?? "" }, "typed");
    else urllc.edit({ [key]: rowOf(key).dataset.log === "true" ? (10 ** value).toPrecision(3) : value });
  };

  urllc.onReply((reply, request) => {
    const edits = { ...request.set, ...request.typed };
    const afresh = request.actions.length || (request.number > 1 && ("step" in edits || "lesson" in edits));
    for (const key of [...problems.keys()]) if (afresh || key in edits) report(key, "");
    const general = [];
    for (const [key, message] of Object.entries(reply.errors)) {
      const place = reply.props[`${key}-control`]?.["data-place"];
      if (!rowOf(key) || place === "off" || !(`${key}-input` in reply.props || key in reply.props)) {
        general.push(message);
        continue;
      }
      report(key, message);
      if (place === "folded") urllc.unfold(true);
      if (key in edits && `${key}-input` in reply.props) urllc.show(`${key}-input`, { value: edits[key] });
    }
    if (general.length || request.actions.length || Object.keys(edits).length) urllc.notify(general.join(" · "));

    for (const [id, props] of Object.entries(reply.props)) {
      const key = id.replace(/-input$/, "");
      const isSlider = id === key;
      // Never pull a thumb from under the hand, nor replace text that still needs correcting.
      const keep = isSlider ? key === held || urllc.isPending(key) : problems.has(key);
      if (!(keep && "value" in props)) urllc.show(id, props);
    }
    requestAnimationFrame(describe);
  });

  function report(key, message) {
    if (message) problems.set(key, message);
    else problems.delete(key);
    urllc.show(`${key}-error`, { children: message });
    document.getElementById(`${key}-input`)?.setAttribute("aria-invalid", Boolean(message));
  }

  /** Dash's components take no ARIA properties, so their names are set here. */
  function describe() {
    for (const row of document.querySelectorAll(".control[data-key]")) {
      const { key, label } = row.dataset;
      const box = document.getElementById(`${key}-input`);
      const unit = document.getElementById(`${key}-unit`)?.textContent ?? "";
      const help = document.getElementById(`${key}-help`) ? `${key}-help ` : "";
      const thumb = row.querySelector("[role=slider]");
      const group = row.querySelector(".segments");
      for (const part of [thumb, group]) set(part, "aria-label", label);
      for (const part of [thumb, group, box]) set(part, "aria-describedby", `${help}${key}-error`);
      set(thumb, "aria-valuetext", `${box?.value} ${unit}`.trim());
    }
  }

  function set(element, name, value) {
    if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  urllc.unfold = (open) => {
    urllc.show("controls", { "data-open": String(open) });
    urllc.show("more", { "aria-expanded": String(open), children: open ? "Fewer settings" : "More settings" });
  };

  urllc.on("click", "#more", (button) => {
    const open = button.getAttribute("aria-expanded") !== "true";
    urllc.unfold(open);
    if (!open) return;
    requestAnimationFrame(() => {
      const first = document.querySelector('.control[data-place="folded"]');
      first?.querySelector("input")?.focus({ preventScroll: true });
      first?.scrollIntoView({ block: "center" });
    });
  });

  urllc.on("pointerdown", ".track", (track) => (held = track.closest(".control").dataset.key));
  for (const type of ["pointerup", "pointercancel"]) {
    document.addEventListener(type, () => {
      if (held === null) return;
      held = null;
      urllc.send(); // the slider's range may have waited for this
    });
  }

  // Sliders load after the page, in a script of their own.
  new MutationObserver((_, observer) => {
    if (!document.querySelector("[role=slider]")) return;
    describe();
    observer.disconnect();
  }).observe(document.body, { childList: true, subtree: true });
})();
