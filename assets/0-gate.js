/* The gate between the page and the server: one request in flight, then the newest values.
 *
 * A drag therefore redraws as fast as the server answers, and settles on its last value. The other
 * scripts add to each request, and act on each reply, through beforeRequest and onReply.
 */
window.urllc = (() => {
  const GIVE_UP_MS = 90_000;
  const LONGEST_PAUSE_MS = 8000;
  const MOST_ACTIONS = 20;
  const builders = [];
  const listeners = [];
  const mounted = [];
  const blank = () => ({ set: {}, typed: {}, actions: [] });
  const batches = [];
  let inFlight = false;
  let wanted = false;
  let answered = false;
  let failures = 0;

  /** `lull` tells the server that the page was idle, so that cheap plots should come first. */
  async function send(lull = true) {
    wanted = true;
    document.body.dataset.busy = "true";
    if (inFlight) return;
    const batch = batches.shift() ?? blank();
    const request = { state: urllc.state, ...batch, first: !answered, lull, mounted, drawn: {}, data: {} };
    [inFlight, wanted] = [true, false];
    builders.forEach((build) => build(request));
    try {
      const reply = await post(request).catch((status) => recover(batch, Number(status)));
      const parts = Object.entries(reply?.parts ?? {});
      if (parts.length) await Promise.all(parts.map(mount));
      // Nothing waits from here on, so the next request leaves before the browser starts to draw.
      if (reply) receive(reply, request);
    } finally {
      inFlight = false;
      wanted ||= batches.length > 0;
      document.body.dataset.busy = String(wanted);
      if (wanted) send(false);
    }
  }

  /** The server's one callback. Dash's scheduler would double the time that a step takes. */
  async function post(request) {
    const call = {
      output: "reply.data",
      outputs: { id: "reply", property: "data" },
      inputs: [{ id: "request", property: "data", value: request }],
      changedPropIds: ["request.data"],
    };
    const response = await fetch("_dash-update-component", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(call),
      signal: AbortSignal.timeout(GIVE_UP_MS),
    });
    if (!response.ok) throw response.status;
    return (await response.json()).response.reply.data;
  }

  function receive(reply, request) {
    if (reply.refused) return urllc.notify(reply.refused);
    if (failures) urllc.notify("");
    [urllc.state, answered, failures] = [reply.state, true, 0];
    wanted ||= reply.busy || reply.waiting.length > 0;
    listeners.forEach((listen) => listen(reply, request));
  }

  async function mount([id, children]) {
    dash_clientside.set_props(id, { children });
    mounted.push(id);
    const pause = () => new Promise((resume) => setTimeout(resume, 5));
    do await pause();
    while (!document.getElementById(id).childElementCount);
  }

  /** While the server is only away, what did not arrive is sent again. */
  async function recover(batch, status) {
    failures += 1;
    if (status < 502 && failures > 1) {
      document.body.dataset.ready = "true";
      return urllc.notify(`The server could not answer (status ${status}). The plots show the last answer.`);
    }
    batches.unshift(batch);
    urllc.notify("The server does not answer. Trying again…");
    await new Promise((resume) => setTimeout(resume, Math.min(250 * 2 ** failures, LONGEST_PAUSE_MS)));
  }

  /** The server applies a batch's edits before its actions, so what follows an action waits. */
  function openBatch(forAction) {
    const last = batches.at(-1);
    if (!last || last.actions.length >= (forAction ? MOST_ACTIONS : 1)) batches.push(blank());
    return batches.at(-1);
  }

  const urllc = {
    state: {},
    callbacks: {},
    send: () => send(),
    beforeRequest: (build) => builders.push(build),
    onReply: (listen) => listeners.push(listen),
    isPending: (key) => batches.some(({ set, typed }) => key in set || key in typed),
    /** `kind` is "set" for the model's units and "typed" for the units shown. */
    edit(keys, kind = "set") {
      const changes = openBatch();
      for (const [key, text] of Object.entries(keys)) {
        delete changes.set[key];
        delete changes.typed[key];
        changes[kind][key] = String(text).slice(0, 2000);
      }
      send();
    },
    /** Add one-off fields, such as an export, to the next request. */
    ask(fields) {
      Object.assign(openBatch(), fields);
      send();
    },
    act(action) {
      openBatch(true).actions.push(action);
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
