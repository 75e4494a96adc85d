/* The gate to the server's one callback: one request in flight, then the newest values.
 *
 * A request is the data of the store `request`, and its reply comes back through Dash's hook
 * `request_post`. The other scripts add to each request, and act on each reply, through
 * beforeRequest and onReply. The types are those of web/exchange/{request,messages}.py.
 *
 * @typedef {Object<string, string>} Texts
 * @typedef {Object<string, Object<string, *>>} Props
 * @typedef {{state: Texts, set: Texts, typed: Texts, actions: string[], drawn: Texts,
 *   mounted: string[], refused: Texts, own: Texts, serial: number, tab: string, job: string,
 *   stopped: boolean, hidden: Object<string, string[]>, dialog: string, export: string,
 *   page: string, dark: boolean, narrow: boolean, data: Object, run: Object}} Request
 * @typedef {{status: "continued"|"running"|"refused"|"stopped", text: string, job: string,
 *   retry_ms: number}} Work
 * @typedef {{figure: Object, mark: string, picks: Object, factors: number[]}} Plot
 * @typedef {{serial: number, state: Texts, query: string, own: Texts, errors: Texts,
 *   dialog: boolean, parts: Object, props: Props, shown: string[], plots: Object<string, Plot>,
 *   waiting: string[], data: Object, download: ?Object, work: ?Work, progress: ?number,
 *   previewed: boolean}} Reply
 * @typedef {{serial: number, work: Work}} NoNews
 * @typedef {{serial: number, refused: string}} Refusal
 * @typedef {{name: string, x: number[], y: number[], pen: Object}} Stroke
 * @typedef {{props: Props, plots: Object<string, Stroke[]>, pause_ms: number}} Preview
 */
globalThis.urllc = (() => {
  const PATIENCE_MS = 2500;
  const LONGEST_PATIENCE_MS = 20_000;
  const MOST_TRIES = 4;
  const MOST_ACTIONS = 20;
  const tab = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const hooks = { request: [], reply: [], edit: [], work: [] };
  const mounted = [];
  const batches = [];
  const blank = () => ({ set: {}, typed: {}, actions: [] });
  let flight = null;
  let timer = 0;
  let serial = 0;
  let wanted = false;
  let answered = false;
  let stopped = false;
  let troubled = false;

  /** Ask as soon as nothing is in flight. With `job`, only for news of that job. */
  function send(job = "") {
    document.body.dataset.busy = "true";
    wanted = Boolean(flight);
    if (flight) return;
    const batch = batches.shift() ?? blank();
    // A request's version is that of the last edit in it.
    const version = batch.version ?? urllc.settled;
    const known = { state: urllc.state, first: !answered, serial: ++serial, tab, job, stopped, mounted };
    flight = { ...known, drawn: {}, data: {}, ...batch, version };
    hooks.request.forEach((build) => build(flight));
    post(flight, 1);
  }

  function post(request, tries) {
    dash_clientside.set_props("request", { data: structuredClone({ ...request, sent: Date.now() }) });
    clearTimeout(timer);
    timer = setTimeout(recover, Math.min(PATIENCE_MS * 2 ** (tries - 1), LONGEST_PATIENCE_MS), request, tries);
  }

  /** Dash does not say when a call fails, but no reply takes long. Asking twice does no harm. */
  async function recover(request, tries) {
    const trouble = await diagnose();
    if (request !== flight || request.received) return;
    if (trouble) {
      troubled = true;
      urllc.notify(trouble, true);
      return post(request, 1);
    }
    if (tries < MOST_TRIES) return post(request, tries + 1);
    fail("The server could not answer. What is dimmed is the last answer.");
  }

  async function diagnose() {
    const away = "The server does not answer. Trying again…";
    const login = "Something else answers in the server's place, such as a login page. Reload to sign in.";
    try {
      const response = await fetch("healthz", { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
      if (response.status >= 500) return away;
      return response.ok && response.headers.get("Content-Type")?.includes("json") ? "" : login;
    } catch {
      return away;
    }
  }

  function fail(message) {
    troubled = true;
    document.body.dataset.ready = "true";
    urllc.notify(message, true);
    land(null);
  }

  /** @param {Reply|NoNews|Refusal} reply */
  async function receive(reply) {
    const request = flight;
    if (!request || request.received || (reply.serial && reply.serial !== request.serial)) return;
    request.received = true;
    clearTimeout(timer);
    if (reply.refused) return fail(reply.refused);
    try {
      if (troubled) urllc.notify("");
      troubled = false;
      if (!reply.state) return;
      await Promise.all(Object.entries(reply.parts).map(mount));
      [urllc.state, urllc.settled, answered] = [reply.state, request.version, true];
      hooks.reply.forEach((listen) => listen(reply, request));
    } finally {
      land(reply.work);
    }
  }

  /** @param {?Work} work */
  function land(work) {
    flight = null;
    hooks.work.forEach((listen) => listen(work));
    if (wanted || batches.some((batch) => !batch.deferred)) return send();
    if (work?.status === "continued" && !batches.length) return send();
    const goesOn = Boolean(work?.retry_ms);
    document.body.dataset.busy = String(goesOn || batches.length > 0);
    if (goesOn) timer = setTimeout(() => batches.length || send(work.job), work.retry_ms);
  }

  async function mount([id, children]) {
    dash_clientside.set_props(id, { children });
    mounted.push(id);
    const pause = () => new Promise((resume) => setTimeout(resume, 5));
    do await pause();
    while (!document.getElementById(id).childElementCount);
  }

  /** The server applies a batch's edits before its actions, so what follows an action waits. */
  function openBatch(mostActions = 1) {
    const last = batches.at(-1);
    if (!last || last.actions.length >= mostActions || last.restored) batches.push(blank());
    return batches.at(-1);
  }

  function changed(batch, deferred = false) {
    Object.assign(batch, { version: ++urllc.version, deferred });
    stopped = false;
    document.body.dataset.busy = "true";
    hooks.edit.forEach((listen) => listen(urllc.version));
    if (!deferred) send();
  }

  const urllc = {
    state: {},
    /** `version` counts the user's changes, and `settled` is the last that a reply has answered. */
    version: 0,
    settled: 0,
    callbacks: {},
    receive,
    send: () => send(),
    beforeRequest: (build) => hooks.request.push(build),
    onReply: (listen) => hooks.reply.push(listen),
    onEdit: (listen) => hooks.edit.push(listen),
    onWork: (listen) => hooks.work.push(listen),
    isPending: (key) => batches.some(({ set, typed }) => key in set || key in typed),
    isTyped: (key) => batches.some(({ typed }) => key in typed),
    /** The keys that are set but not yet answered; null if anything else is on its way. */
    unsettled() {
      const open = [flight, ...batches].filter(Boolean);
      const plain = open.every((one) => !one.restored && !one.actions.length && !Object.keys(one.typed).length);
      return plain ? Object.assign({}, ...open.map((one) => one.set)) : null;
    },
    /** `kind` is "set" for the model's units and "typed" for the units shown. A `deferred` edit
     * waits for `send`. `gesture` is the same for all edits that one undo takes back. */
    edit(keys, kind = "set", { deferred = false, gesture = null } = {}) {
      const batch = openBatch();
      for (const [key, text] of Object.entries(keys)) {
        delete batch.set[key];
        delete batch.typed[key];
        batch[kind][key] = String(text).slice(0, 2000);
      }
      batch.gesture = gesture;
      changed(batch, deferred);
    },
    /** Replace the whole state by `keys`; `by` tells the listeners who did. */
    restore(keys, by) {
      batches.push({ ...blank(), state: {}, set: { ...keys }, restored: by });
      changed(batches.at(-1));
    },
    /** Add one-off fields, such as an export, to the next request. */
    ask(fields) {
      Object.assign(openBatch(), fields, { deferred: false });
      stopped = false;
      send();
    },
    act(action) {
      const batch = openBatch(MOST_ACTIONS);
      batch.actions.push(action);
      changed(batch);
    },
    /** Stop the slow work, or resume it. */
    stop(on) {
      stopped = on;
      send();
    },
    notify(text, offerReload = false) {
      const notice = document.getElementById("notice");
      if (!notice || notice.textContent === text) return;
      notice.textContent = text;
      document.getElementById("reload").hidden = !offerReload;
    },
    /** Call `handle(element, event)` for events on, or inside, what `selector` matches. */
    on(type, selector, handle) {
      document.addEventListener(type, (event) => {
        const element = event.target.closest?.(selector);
        if (element) handle(element, event);
      }, true);
    },
  };
  globalThis.dash_clientside = { ...globalThis.dash_clientside, urllc: urllc.callbacks };
  return urllc;
})();
