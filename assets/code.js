/* A user's code curve. It is kept in this tab and sent along with each request that needs it. */
(() => {
  const MOST_BYTES = 2 ** 20;
  const STORAGE_KEY = "urllc-dash code curve";
  let curve = null;
  let source = null; // the last file or text, to read again once n or k is typed
  let sizesUsed = true;

  try {
    ({ curve, source } = JSON.parse(sessionStorage.getItem(STORAGE_KEY)));
  } catch {
    // Nothing is stored yet, or there is no storage: then a curve lasts until a reload.
  }

  function refuseIfLarge(bytes) {
    if (bytes <= MOST_BYTES) return false;
    const size = (bytes / 2 ** 20).toFixed(1);
    urllc.show("code-problem", { children: `That was not read: it has ${size} MB, and the limit is 1 MB.` });
    return true;
  }

  // Before Dash reads a huge file into memory.
  for (const type of ["change", "drop"]) {
    urllc.on(type, "#code-upload", (_, event) => {
      const file = (event.dataTransfer ?? event.target).files?.[0];
      if (!file || !refuseIfLarge(file.size)) return;
      event.stopPropagation();
      event.preventDefault();
    });
  }

  function read(upload) {
    source = upload;
    urllc.ask({ upload });
  }

  urllc.callbacks.upload = (contents, name) => {
    if (!contents) return;
    read({ name, contents });
    setTimeout(() => dash_clientside.set_props("code-upload", { contents: null })); // so that it can be chosen again
  };
  urllc.on("click", "#code-read", () => {
    const text = document.getElementById("code-text").value;
    if (!refuseIfLarge(new Blob([text]).size)) read({ text });
  });
  urllc.on("click", "#code-sample, #reset", (button) => {
    if (button.id === "code-sample") source = null;
    if (document.getElementById("code-problem")) urllc.show("code-problem", { children: "" });
  });

  urllc.beforeRequest((request) => {
    const resized = "code_n" in request.typed || "code_k" in request.typed;
    const upload = request.upload ?? (resized && source);
    // Sizes that were typed for the previous curve must not override those of a new one.
    if (request.upload && sizesUsed) Object.assign(request.set, { code_n: "", code_k: "" });
    if (upload || resized) sizesUsed = false;
    delete request.upload;
    if ((request.set.view ?? request.state.view) !== "code") return;
    request.data.code = curve;
    if (upload) request.data.upload = upload;
    else if (resized) urllc.show("code-problem", { children: "n and k apply to a curve that you upload or paste." });
  });

  urllc.onReply((reply) => {
    if (!reply.data.code) return;
    curve = reply.data.code;
    sizesUsed = true;
    document.getElementById("code-paste").open = false;
    document.getElementById("code-read-back").open = true;
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ curve, source }));
    } catch {
      // As above.
    }
  });
})();
