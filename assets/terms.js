/* Terms explain themselves on hover, focus or tap: what has `data-tip`, and a selector's options. */
(() => {
  const TERM = "[data-tip], [data-tips] .segments label";
  const MARGIN = 8;
  const HOVER_MS = 150;
  let current = null;
  let timer = 0;

  const tip = () => document.getElementById("tip");

  function textOf(term) {
    const tips = term.closest("[data-tips]")?.dataset.tips;
    return tips ? JSON.parse(tips)[term.querySelector("input").value] : term.dataset.tip;
  }

  function show(term) {
    hide();
    const text = textOf(term);
    if (!text) return;
    current = term;
    urllc.show("tip", { children: text, hidden: false });
    term.setAttribute("aria-describedby", "tip");
    const [word, box] = [term.getBoundingClientRect(), tip().getBoundingClientRect()];
    const left = Math.max(Math.min(word.left, innerWidth - box.width - MARGIN), MARGIN);
    // An option's tip stands above it, so that it covers no control below.
    const above = word.top - box.height - 6;
    const fitsBelow = word.bottom + box.height + MARGIN < innerHeight;
    const top = above > 0 && (!fitsBelow || !term.dataset.tip) ? above : word.bottom + 6;
    urllc.show("tip", { style: { left: `${left}px`, top: `${top}px` } });
  }

  function hide() {
    clearTimeout(timer);
    if (!current) return;
    current.removeAttribute("aria-describedby");
    current = null;
    urllc.show("tip", { hidden: true });
  }

  document.addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch" || event.target.id === "tip") return;
    const term = event.target.closest?.(TERM);
    if (term && term === current) return;
    hide();
    if (term && !event.buttons) timer = setTimeout(show, HOVER_MS, term);
  });

  // A chosen option is explained by the line under its selector.
  urllc.on("focusin", "[data-tip]", show);
  urllc.on("click", "[data-tip]", show);
  urllc.on("focusout", "[data-tip]", hide);
  document.addEventListener("pointerdown", (event) => event.target.closest?.("[data-tip], #tip") || hide());
  document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
  document.addEventListener("scroll", () => current && (current === document.activeElement ? show(current) : hide()), true);
  urllc.onEdit(hide);
})();
