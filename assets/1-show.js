/* Showing properties, and dimming whatever answers an older question than the one now asked. */
(() => {
  // Most answers come sooner, and dimming them would only flicker.
  const DIM_AFTER_MS = 200;
  // A preview comes with its own value in the slider's box, so it may wait longer for the next.
  const PREVIEW_LASTS_MS = 500;
  const shown = {}; // each Dash component's properties as last set, in JSON
  const answers = new Map(); // id → the version of the question that it answers
  const locks = new Set(); // buttons that act on an answer
  const previews = new Map(); // id → until when its preview counts as current
  let due = 0;

  /** Build the elements that web/page/markup.py has packed. */
  function unpack() {
    for (const element of document.querySelectorAll("[data-markup]")) {
      element.innerHTML = element.dataset.markup;
      element.removeAttribute("data-markup");
    }
  }
  urllc.beforeRequest(unpack);
  urllc.onReply(unpack);

  /** Write a `data-live` element directly. Others go through Dash, where each change costs a render. */
  urllc.show = (id, props) => {
    const element = document.getElementById(id);
    if (element?.matches(".slider")) return urllc.showSlider(element, props);
    if (element?.matches(".segments")) return urllc.showChoice(element, props);
    if (element?.matches(".box")) return urllc.showText(element, props);
    if (element?.hasAttribute("data-live")) return write(element, props);
    const news = Object.entries(props).filter(([name, value]) => remember(id, name, value));
    if (news.length) dash_clientside.set_props(id, Object.fromEntries(news));
  };

  /** Note a property's value; true if it is new. */
  function remember(id, name, value) {
    const [known, text] = [(shown[id] ??= {}), JSON.stringify(value)];
    const differs = known[name] !== text;
    known[name] = text;
    return differs;
  }

  function write(element, { children, style = {}, ...attributes }) {
    const text = children === undefined ? element.textContent : String(children ?? "");
    if (element.textContent !== text) element.textContent = text;
    for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
    for (const [name, value] of Object.entries(attributes)) {
      urllc.attribute(element, name === "className" ? "class" : name, value);
    }
  }

  urllc.attribute = (element, name, value) => {
    if (value === null || typeof value === "boolean") element?.toggleAttribute(name, Boolean(value));
    else if (element && element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  };

  /** These elements now answer the question `version`. */
  urllc.answered = (ids, version, isPreview = false) => {
    for (const id of ids) {
      answers.set(id, Math.max(answers.get(id) ?? 0, version));
      if (isPreview) previews.set(id, performance.now() + PREVIEW_LASTS_MS);
    }
    if (isPreview) setTimeout(dim, PREVIEW_LASTS_MS + 10);
    dim();
  };

  function dim() {
    const now = performance.now();
    for (const [id, version] of answers) {
      const element = document.getElementById(id);
      element?.toggleAttribute("data-stale", version < due && now > (previews.get(id) ?? 0));
      if (locks.has(id)) urllc.attribute(element, "aria-disabled", version < urllc.version ? "true" : null);
    }
  }

  urllc.onEdit((version) => {
    if (locks.size) dim();
    setTimeout(() => {
      due = Math.max(due, version);
      dim();
    }, DIM_AFTER_MS);
  });

  urllc.onReply((reply, request) => {
    const main = document.getElementById("main");
    const ids = reply.shown.filter((name) => !reply.waiting.includes(name)).map((name) => `${name}-card`);
    for (const [id, props] of Object.entries(reply.props)) {
      const element = document.getElementById(id);
      if ("disabled" in props && "data-set" in props) locks.add(id);
      const isAnswer = "children" in props || "style" in props || locks.has(id);
      if (isAnswer && main.contains(element) && !element.closest(".control")) ids.push(id);
    }
    // What a complete reply leaves alone, its view does not show or does not need to change.
    urllc.answered(reply.work ? ids : [...ids, ...answers.keys()], request.version);
  });

  urllc.on("click", '[aria-disabled="true"]', (_, event) => event.stopImmediatePropagation());
})();
