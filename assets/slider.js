/* Sliders: the browser's own, which know the keyboard and screen readers. */
(() => {
  const RANGE = ".slider input";
  const SLOP_PX = 6;
  let held = null; // the slider under a pointer, or under a key that repeats
  let touch = null;
  let gesture = 0;

  const rowOf = (input) => input.closest(".control").dataset;

  /** Never pull a thumb from under the hand. */
  urllc.showSlider = (holder, { value, ...range }) => {
    const input = holder.firstElementChild;
    if (input === held || urllc.isPending(holder.id)) return;
    for (const [name, end] of Object.entries(range)) urllc.attribute(input, name, end);
    input.value = value;
    paint(input);
  };

  function paint(input) {
    input.style.setProperty("--share", (input.value - input.min) / (input.max - input.min) || 0);
    urllc.attribute(input, "aria-valuenow", input.value);
  }

  /** The text that sets the slider's key, so many steps from where it is; null beyond its ends. */
  urllc.sliderText = (input, steps = 0) => {
    const place = Number((Number(input.value) + steps * input.step).toFixed(9));
    if (place < Number(input.min) || place > Number(input.max)) return null;
    return rowOf(input).log === "true" ? (10 ** place).toPrecision(3) : String(place);
  };

  function moved(input) {
    paint(input);
    urllc.move(rowOf(input).key, urllc.sliderText(input), gesture, input);
  }

  // A browser moves the thumb as soon as a finger lands. That counts only once the finger is
  // known to slide or to tap, and not to scroll.
  urllc.on("input", RANGE, (input) => {
    if (touch?.input !== input || touch.slides) return moved(input);
    touch.wanted = input.value;
    input.value = touch.before;
  });
  urllc.on("pointerdown", RANGE, (input, { pointerType, clientX: x, clientY: y }) => {
    touch = pointerType === "touch" ? { input, x, y, before: input.value } : null;
  });
  urllc.on("touchmove", RANGE, (_, { touches: [finger] }) => {
    if (!touch || touch.slides !== undefined) return;
    const [along, across] = [finger.clientX - touch.x, finger.clientY - touch.y].map(Math.abs);
    if (Math.max(along, across) < SLOP_PX) return;
    touch.slides = along > across;
    if (touch.slides) acceptTouch();
  });
  urllc.on("touchend", RANGE, () => {
    if (touch && touch.slides === undefined) acceptTouch();
    touch = null;
  });
  urllc.on("touchcancel", RANGE, () => (touch = null));

  function acceptTouch() {
    if (touch.wanted === undefined) return;
    touch.input.value = touch.wanted;
    moved(touch.input);
  }

  urllc.isHeld = () => held !== null;

  urllc.on("pointerdown", RANGE, (input) => {
    held = input;
    gesture += 1;
  });
  urllc.on("keydown", RANGE, (input, event) => {
    if (event.repeat) held = input;
    else gesture += 1;
  });

  // A touch that drags a native slider cancels its pointer, so its end is the touch's.
  for (const type of ["pointerup", "touchend", "touchcancel", "keyup", "focusout"]) {
    document.addEventListener(type, (event) => {
      if (held === null || (type === "focusout" && event.target !== held)) return;
      held = null;
      urllc.send(); // also for the slider's range, which may have waited for this
    });
  }
})();
