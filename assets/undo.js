/* Undo and redo, over the states that the server has accepted; and the way back from a lesson. */
(() => {
  const MOST_STEPS = 200;
  const STORAGE_KEY = "urllc-dash own scenario";
  const [past, future] = [[], []];
  const waiting = []; // presses that came while a change was still on its way
  let present = null;
  let gesture = null;
  let own = {};

  try {
    own = JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? {};
  } catch {
    // Without storage, the scenario behind a lesson lasts until a reload.
  }

  urllc.beforeRequest((request) => {
    if (request.state.lesson) request.own = own;
  });

  urllc.onReply((reply, request) => {
    if (!reply.state.lesson) keep(reply.own);
    const moved = present && JSON.stringify(present) !== JSON.stringify(reply.state);
    if (moved && request.restored !== "undo") {
      if (!request.gesture || request.gesture !== gesture) past.push(present);
      if (past.length > MOST_STEPS) past.shift();
      future.length = 0;
      gesture = request.gesture;
    }
    present = reply.state;
    offer();
    if (waiting.length) queueMicrotask(next);
  });

  function keep(scenario) {
    own = scenario;
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(own));
    } catch {
      // As above.
    }
  }

  function offer() {
    urllc.show("undo", { "aria-disabled": String(!past.length) });
    urllc.show("redo", { "aria-disabled": String(!future.length) });
  }

  function next() {
    while (waiting.length && urllc.settled === urllc.version) {
      const [from, to] = waiting.shift() === "undo" ? [past, future] : [future, past];
      if (!from.length) continue;
      to.push(present);
      gesture = null;
      urllc.restore(from.pop(), "undo");
    }
  }

  function press(way) {
    waiting.push(way);
    next();
  }

  urllc.on("click", "#undo, #redo", (button) => press(button.id));

  // Text that is still being typed has an undo of its own.
  const drafts = new WeakSet();
  urllc.on("input", "input[type=text], textarea", (box) => drafts.add(box));
  urllc.on("change", "input[type=text]", (box) => drafts.delete(box));

  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || drafts.has(event.target)) return;
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    press(key === "y" || event.shiftKey ? "redo" : "undo");
  });
})();
