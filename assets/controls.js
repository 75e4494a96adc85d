/* Text boxes and selectors: edits go out, properties and messages come back. */
(() => {
  const refused = new Map(); // key → the text that stands in its box with a message
  const reported = new Set(); // the keys that show a message

  const rowOf = (key) => document.getElementById(`${key}-control`);

  urllc.on("change", ".control input:not([type=range])", (input) => {
    const key = input.closest(".control").dataset.key;
    const typed = input.type === "text";
    if (typed) input.defaultValue = input.value;
    urllc.edit({ [key]: input.value }, typed ? "typed" : "set");
  });

  /** `defaultValue` is the text last entered or shown. While that holds, a draft is left alone. */
  urllc.showText = (box, { value, placeholder }) => {
    if (box.defaultValue !== value) box.value = box.defaultValue = value;
    if (placeholder !== undefined) urllc.attribute(box, "placeholder", placeholder);
  };

  urllc.showChoice = (group, { value, barred }) => {
    for (const option of group.querySelectorAll("input")) {
      option.checked = option.value === value;
      option.disabled = barred.includes(option.value);
    }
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
      if (!isOutdated(id, props, overtaken)) urllc.show(id, props);
    }
    speak(reply.props);
  });
  document.addEventListener("urllc:preview", ({ detail }) => speak(detail.props));

  /** Whether the element already shows something newer, from the user or from a preview. */
  function isOutdated(id, props, overtaken) {
    const [element, key] = [document.getElementById(id), id.replace(/-input$/, "")];
    if (element?.matches(".box")) return refused.has(key) || urllc.isTyped(key) || (overtaken && urllc.isPending(key));
    return ("value" in props && urllc.isPending(key)) || (overtaken && element?.matches("#main [data-live]"));
  }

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

  /** A slider tells a screen reader what its box shows, since its own value may be an exponent. */
  function speak(props) {
    for (const id of Object.keys(props).filter((id) => id.endsWith("-input"))) {
      const row = rowOf(id.replace(/-input$/, ""));
      const [slider, box, unit] = [".slider input", ".box", ".unit"].map((part) => row?.querySelector(part));
      if (slider) urllc.attribute(slider, "aria-valuetext", `${box.value} ${unit.textContent}`.trim());
    }
  }
})();
