/* A user's code curves. This tab keeps them, and sends along those that the link only names. */
(() => {
  const MOST_BYTES = 2 ** 20;
  const MOST_KEPT = 16; // more than can be loaded, so that Undo finds a removed one again
  const STORAGE_KEY = "urllc-dash code curves";
  const READING_KEYS = ["code_n", "code_k", "code_curves"];
  const queue = []; // files that are still to be read, one in each request
  let problems = [];
  let curves = {}; // by checksum
  let source = null; // the last file or text, to read again once n, k or a choice is typed
  let keysUsed = true;

  try {
    ({ curves, source } = JSON.parse(sessionStorage.getItem(STORAGE_KEY)));
  } catch {
    // Nothing is stored yet, or there is no storage: then a large curve lasts until a reload.
  }

  function refuseIfLarge(bytes, name = "That") {
    if (bytes <= MOST_BYTES) return false;
    const size = (bytes / 2 ** 20).toFixed(1);
    urllc.show("code-problem", { children: `${name} was not read: it has ${size} MB, and the limit is 1 MB.` });
    return true;
  }

  // Before Dash reads a huge file into memory.
  for (const type of ["change", "drop"]) {
    urllc.on(type, "#code-upload", (_, event) => {
      const files = [...((event.dataTransfer ?? event.target).files ?? [])];
      if (!files.some((file) => refuseIfLarge(file.size, file.name))) return;
      event.stopPropagation();
      event.preventDefault();
    });
  }

  function read(uploads) {
    problems = [];
    queue.splice(0, queue.length, ...uploads);
    readNext();
  }

  function readNext() {
    if (queue.length) urllc.ask({ upload: queue.shift() });
  }

  urllc.callbacks.upload = (contents, names) => {
    if (!contents) return;
    // Dash takes no changes while it runs a callback. Clearing lets the same file be chosen again.
    setTimeout(() => {
      dash_clientside.set_props("code-upload", { contents: null });
      read(contents.map((one, place) => ({ name: names[place], contents: one })));
    });
  };
  urllc.on("click", "#code-read", () => {
    const text = document.getElementById("code-text").value;
    if (!refuseIfLarge(new Blob([text]).size)) read([{ text }]);
  });
  urllc.on("click", "#code-sample, #reset", (button) => {
    if (button.id === "code-sample") source = null;
    if (document.getElementById("code-problem")) urllc.show("code-problem", { children: "" });
  });

  /** Those that the link lacks. Under Your code also the others, for their notes. */
  function needed(keys) {
    const slots = Object.entries(keys).filter(([key]) => /^code\d$/.test(key));
    const texts = slots.map(([, text]) => text).filter((text) => keys.view === "code" || text.startsWith("tab~"));
    return texts.map((text) => curves[text.split("~").at(-1)]).filter(Boolean);
  }

  urllc.beforeRequest((request) => {
    const reread = READING_KEYS.some((key) => key in request.typed);
    const upload = request.upload ?? (reread && source);
    // What was typed for the previous file must not override what a new one says.
    if (request.upload && keysUsed) READING_KEYS.forEach((key) => (request.set[key] = ""));
    if (upload || reread) keysUsed = false;
    delete request.upload;
    const keys = { ...request.state, ...request.set };
    if (needed(keys).length) request.data.curves = needed(keys);
    if (keys.view !== "code") return;
    if (upload) request.data.upload = upload;
    else if (reread) urllc.show("code-problem", { children: "These boxes apply to a file that you upload or paste." });
  });

  urllc.onReply((reply, request) => {
    const { upload } = request.data;
    if (!upload) return;
    const found = reply.data.curves;
    if (found) keep(found);
    else problems.push(reply.props["code-problem"]?.children);
    // A file that failed is the one that the boxes should mend.
    if (!found) source = upload;
    else if (!problems.length) source = { ...upload, replaces: Object.keys(found) };
    setTimeout(() => {
      urllc.show("code-problem", { children: problems.join(" ") });
      if (!queue.length) problems = [];
      readNext();
    });
    store();
  });

  function keep(found) {
    const older = Object.entries(curves).filter(([checksum]) => !(checksum in found));
    curves = Object.fromEntries([...older, ...Object.entries(found)].slice(-MOST_KEPT));
    keysUsed = true;
    document.getElementById("code-paste").open = false;
    document.getElementById("code-read-back").open = true;
  }

  function store() {
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ curves, source }));
    } catch {
      // As above.
    }
  }
})();
