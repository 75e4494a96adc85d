/* Text boxes and selectors: edits go out, properties and messages come back. */
(() => {
  const refused = new Map(); // key → the text that stands in its box with a message
  const reported = new Set(); // the keys that show a message

  const set = urllc.attribute;
  const rowOf = (key) => document.getElementById(`${key}-control`);

  urllc.on("change", ".control input:not([type=range])", (input) => {
    const key = input.closest(".control").dataset.key;
    const typed = input.type === "text";
    urllc.remember(typed ? input.id : key, "value", input.value);
    urllc.edit({ [key]: input.value }, typed ? "typed" : "set");
  });

  /** During a drag, a box is written without Dash, which learns the value when it has settled. */
  urllc.showText = (box, text) => {
    box.value = text;
    box.dataset.ahead = "true";
    speak(box.closest(".control"));
  };

  // The server checks each refused text again, so that its message goes when its cause does.
  urllc.beforeRequest((request) => {
    const edits = { ...request.set, ...request.typed };
    if (request.actions.length || request.restored || "step" in edits || "lesson" in edits) refused.clear();
    for (const key of Object.keys(edits)) refused.delete(key);
    request.refused = Object.fromEntries(refused);
  });

  urllc.onReply((reply, request) => {
    showErrors(reply, request);
    const overtaken = urllc.isOvertaken(request);
    for (const [id, props] of Object.entries(reply.props)) {
      const element = document.getElementById(id);
      const key = id.replace(/-input$/, "");
      if ("value" in props && (id === key ? urllc.isPending(key) : refused.has(key))) continue;
      const follows = element?.dataset.ahead || (element?.hasAttribute("data-live") && element.closest("#main"));
      if (overtaken && follows) continue;
      if (element?.dataset.ahead) {
        element.value = props.value;
        delete element.dataset.ahead;
      }
      urllc.show(id, props);
    }
    requestAnimationFrame(describe);
  });

  function showErrors(reply, request) {
    const edits = { ...request.set, ...request.typed };
    const edited = request.actions.length || request.restored || Object.keys(edits).length;
    for (const key of [...reported]) {
      if (!(key in reply.errors) && (edited || key in request.refused)) report(key, "");
    }
    const general = [];
    for (const [key, message] of Object.entries(reply.errors)) {
      const place = reply.props[`${key}-control`]?.["data-place"];
      const hasBox = `${key}-input` in reply.props;
      if (!rowOf(key) || place === "off" || !(hasBox || key in reply.props)) {
        if (key in request.refused) report(key, "");
        else general.push(message);
        continue;
      }
      if (key in request.refused) continue;
      report(key, message);
      urllc.reveal(rowOf(key), place);
      if (!(key in edits && hasBox)) continue;
      refused.set(key, edits[key]);
      urllc.show(`${key}-input`, { value: edits[key] });
    }
    if (general.length || edited) urllc.notify(general.join(" · "));
  }

  function report(key, message) {
    if (message) reported.add(key);
    else [reported, refused].forEach((keys) => keys.delete(key));
    urllc.show(`${key}-error`, { children: message });
    document.getElementById(`${key}-input`)?.setAttribute("aria-invalid", Boolean(message));
  }

  /** Dash's components take no ARIA properties, so their names are set here. */
  function describe() {
    for (const row of document.querySelectorAll(".control[data-key]")) {
      const { key, label } = row.dataset;
      const box = document.getElementById(`${key}-input`);
      const help = document.getElementById(`${key}-help`) ? `${key}-help ` : "";
      const thumb = row.querySelector("[role=slider]");
      const group = row.querySelector(".segments");
      for (const part of [thumb, group]) set(part, "aria-label", label);
      for (const part of [thumb, group, box]) set(part, "aria-describedby", `${help}${group ? `${key}-reason ` : ""}${key}-error`);
      speak(row);
      set(group, "role", "radiogroup");
      group?.querySelectorAll("label[role]").forEach(plainLabel);
    }
  }

  function speak(row) {
    const [box, unit] = [row.querySelector("input[type=text]"), row.querySelector(".unit")];
    set(row.querySelector("[role=slider]"), "aria-valuetext", `${box?.value} ${unit?.textContent}`.trim());
  }

  /** Dash dresses radio buttons as a list box, which hides them from screen readers. */
  function plainLabel(label) {
    label.removeAttribute("role");
    label.removeAttribute("aria-selected");
  }
  new MutationObserver((changes) => changes.forEach(({ target }) => target.matches(".segments label") && plainLabel(target)))
    .observe(document.body, { subtree: true, attributeFilter: ["aria-selected"] });
})();
