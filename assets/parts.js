/* The sidebar shows either the main controls, or all the settings of one part of the system. */
(() => {
  let open = "";
  let opener = null; // gets the focus back

  const controls = () => document.getElementById("controls");
  const offered = () => [...document.querySelectorAll(".parts [data-opens]:not([hidden])")];

  /** Show the settings of `part`; with "", the main controls. */
  urllc.openPart = (part) => {
    open = part;
    urllc.attribute(controls(), "data-open", part || null);
    for (const row of controls().children) row.toggleAttribute("data-opened", row.dataset.part === part);
    urllc.show("more", { "aria-expanded": String(Boolean(part)), children: part ? "‹ Main settings" : "More settings" });
    if (part) urllc.show("sheet", { "aria-expanded": "true" });
    controls().scrollTop = 0;
    markOpeners();
  };

  /** Bring a control into view, unless it is there already. */
  urllc.reveal = (row, place) => {
    const shown = open ? row.dataset.part === open : place === "main";
    if (!shown && row.dataset.part) urllc.openPart(row.dataset.part);
  };

  function markOpeners() {
    for (const button of document.querySelectorAll("[data-opens]")) {
      urllc.attribute(button, "aria-expanded", String(button.dataset.opens === open));
    }
  }

  function enter(part, from) {
    opener = from;
    urllc.openPart(part);
    document.getElementById(`${part}-opener`).focus({ preventScroll: true });
  }

  urllc.on("click", ".parts [data-opens]", (button) => urllc.openPart(button.dataset.opens));

  urllc.on("click", ".part", (part, event) => {
    const button = part.querySelector(".opener:enabled");
    if (!button || event.target.closest("[data-tip], .split")) return;
    if (button.dataset.opens === open) urllc.openPart("");
    else enter(button.dataset.opens, button);
  });

  urllc.on("click", "#more", (button) => (open ? urllc.openPart("") : enter(offered()[0].dataset.opens, button)));

  urllc.on("keydown", "#sidebar", (_, event) => {
    if (event.key !== "Escape" || !open || event.defaultPrevented) return;
    urllc.openPart("");
    opener?.focus();
  });

  urllc.on("click", "#sheet", (button) => {
    urllc.show("sheet", { "aria-expanded": String(button.getAttribute("aria-expanded") !== "true") });
  });

  // Each view opens with its main controls.
  urllc.onReply((reply, request) => {
    const elsewhere = !request.first && reply.state.view !== request.state.view;
    if (open && (elsewhere || reply.props[`${open}-opener`].hidden)) urllc.openPart("");
    else if (Object.keys(reply.parts).length) markOpeners();
  });
})();
