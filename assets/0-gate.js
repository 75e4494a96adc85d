/* The gate between the page and the server: one request in flight, then the newest values.
 *
 * Dash drops a reply that a later request has superseded, so without the gate a drag would redraw
 * nothing until it ends. The other scripts add to each request, and act on each reply, through
 * urllc.beforeRequest and urllc.onReply.
 */
window.urllc = (() => {
  const GIVE_UP_MS = 90_000;
  const LONGEST_PAUSE_MS = 8000;
  const builders = [];
  const listeners = [];
  const blank = () => ({ set: {}, typed: {}, actions: [] });
  let changes = blank();
  let inFlight = null;
  let wanted = false;
  let number = 0;
  let failures = 0;

  function send() {
    wanted = true;
    document.body.dataset.busy = "true";
    if (inFlight) return;
    inFlight = { ...changes, number: ++number, state: urllc.state, drawn: {}, data: {} };
    changes = blank();
    wanted = false;
    builders.forEach((build) => build(inFlight));
    dash_clientside.set_props("request", { data: inFlight });
  }

  function receive(reply) {
    if (!inFlight || reply?.number !== inFlight.number) return;
    const request = inFlight;
    if (failures) urllc.notify("");
    failures = 0;
    try {
      if (reply.refused) return urllc.notify(reply.refused);
      urllc.state = reply.state;
      wanted ||= reply.busy || reply.waiting.length > 0;
      listeners.forEach((listen) => listen(reply, request));
    } finally {
      release();
    }
  }

  function release() {
    inFlight = null;
    document.body.dataset.busy = String(wanted);
    if (wanted) send();
  }

  /** Changes that did not arrive are kept; if the server was only away, they are sent again. */
  function fail(status) {
    const lost = inFlight;
    if (!lost) return;
    for (const kind of ["set", "typed"]) {
      for (const [key, text] of Object.entries(lost[kind])) {
        if (!urllc.isPending(key)) changes[kind][key] = text;
      }
    }
    failures += 1;
    if (status && status < 502 && failures > 1) {
      urllc.notify(`The server could not answer (status ${status}). The plots show the last answer.`);
      return release();
    }
    changes.actions.unshift(...lost.actions);
    if (lost.data.upload) changes.upload ??= lost.data.upload;
    urllc.notify("The server does not answer. Trying again…");
    wanted = true;
    setTimeout(release, Math.min(250 * 2 ** failures, LONGEST_PAUSE_MS));
  }

  // Dash has no hook for a failed callback, so the gate watches the request itself.
  const plainFetch = window.fetch;
  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, options);
    try {
      const response = await plainFetch(address, { ...options, signal: AbortSignal.timeout(GIVE_UP_MS) });
      if (!response.ok) fail(response.status);
      else await response.clone().arrayBuffer();
      return response;
    } catch (error) {
      fail(0);
      throw error;
    }
  };

  const urllc = {
    state: {},
    callbacks: { receive },
    send,
    beforeRequest: (build) => builders.push(build),
    onReply: (listen) => listeners.push(listen),
    isPending: (key) => key in changes.set || key in changes.typed,
    /** `kind` is "set" for the model's units and "typed" for the units shown. */
    edit(keys, kind = "set") {
      for (const [key, text] of Object.entries(keys)) {
        delete changes.set[key];
        delete changes.typed[key];
        changes[kind][key] = String(text).slice(0, 2000);
      }
      send();
    },
    /** Add one-off fields, such as an export, to the next request. */
    ask(fields) {
      Object.assign(changes, fields);
      send();
    },
    act(action) {
      if (changes.actions.length < 20) changes.actions.push(action);
      send();
    },
    notify(text) {
      const notice = document.getElementById("notice");
      if (notice && notice.textContent !== text) notice.textContent = text;
    },
    /** Call `handle(element, event)` for events on, or inside, what `selector` matches. */
    on(type, selector, handle) {
      document.addEventListener(type, (event) => {
        const element = event.target.closest?.(selector);
        if (element) handle(element, event);
      }, true);
    },
  };
  window.dash_clientside = { ...window.dash_clientside, urllc: urllc.callbacks };
  return urllc;
})();
