/* Sliders, text boxes and selectors: edits go out, properties and messages come back. */
(() => {
  const shown = {}; // each component's properties as last set, in JSON
  const problems = new Map(); // key → the message at its control
  let held = null; // the key of the slider under the pointer
  let touched = null; // the slider whose last move was the user's, not ours

  const rowOf = (key) => document.getElementById(`${key}-control`);

  /** Change only what differs: every change costs a render. */
  urllc.show = (id, props) => {
    const known = (shown[id] ??= {});
    const news = Object.entries(props).filter(([name, value]) => {
      const text = JSON.stringify(value);
      const differs = known[name] !== text;
      known[name] = text;
      return differs;
    });
    if (id === touched && news.length) touched = null;
    if (news.length) dash_clientside.set_props(id, Object.fromEntries(news));
  };

  function changed(id, value) {
    const known = (shown[id] ??= {});
    const differs = known.value !== JSON.stringify(value);
    known.value = JSON.stringify(value);
    return differs;
  }

  // Controls are read from the document, which is quicker than a callback for each.
  new MutationObserver((moves) => {
    for (const { target } of moves) {
      const { key, log } = target.closest(".control").dataset;
      const value = Number(target.getAttribute("aria-valuenow"));
      if (key !== touched || !changed(key, value)) continue;
      urllc.edit({ [key]: log === "true" ? (10 ** value).toPrecision(3) : value });
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });

  urllc.on("change", ".control input", (input) => {
    const key = input.closest(".control").dataset.key;
    const typed = input.type === "text";
    changed(typed ? input.id : key, input.value);
    urllc.edit({ [key]: input.value }, typed ? "typed" : "set");
  });

  urllc.onReply((reply, request) => {
    const edits = { ...request.set, ...request.typed };
    const afresh = request.actions.length || (!request.first && ("step" in edits || "lesson" in edits));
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
      set(group, "role", "radiogroup");
      group?.querySelectorAll("label[role]").forEach(plainLabel);
    }
  }

  /** Dash dresses radio buttons as a list box, which hides them from screen readers. */
  function plainLabel(label) {
    label.removeAttribute("role");
    label.removeAttribute("aria-selected");
  }
  new MutationObserver((changes) => changes.forEach(({ target }) => target.matches(".segments label") && plainLabel(target)))
    .observe(document.body, { subtree: true, attributeFilter: ["aria-selected"] });

  function set(element, name, value) {
    if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  urllc.unfold = (open) => {
    urllc.show("controls", { "data-open": String(open) });
    urllc.show("more", { "aria-expanded": String(open), children: open ? "Fewer settings" : "More settings" });
  };

  urllc.on("click", "#sheet", (button) => {
    urllc.show("sheet", { "aria-expanded": String(button.getAttribute("aria-expanded") !== "true") });
  });

  urllc.on("click", "#more", (button) => {
    const open = button.getAttribute("aria-expanded") !== "true";
    urllc.unfold(open);
    urllc.show("sheet", { "aria-expanded": "true" });
    if (!open) return;
    requestAnimationFrame(() => {
      const first = document.querySelector('.control[data-place="folded"]');
      first?.querySelector("input")?.focus({ preventScroll: true });
      first?.scrollIntoView({ block: "center" });
    });
  });

  urllc.on("keydown", ".dash-slider-container", (slider) => (touched = slider.id));
  urllc.on("pointerdown", ".dash-slider-container", (slider) => (held = touched = slider.id));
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
