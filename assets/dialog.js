/* The dialog, downloads, and copying the link. */
(() => {
  let open = "";
  let unsaved = ""; // an export whose numbers are still being computed

  const dialog = () => document.getElementById("dialog");

  urllc.on("click", "[data-dialog]", (button) => {
    open = button.dataset.dialog;
    urllc.send();
  });
  urllc.on("click", "#close", () => dialog().close());
  urllc.on("click", "#dialog", (element, event) => event.target === element && element.close());
  urllc.on("close", "#dialog", () => (open = ""));
  urllc.on("click", "[data-export]", (button) => urllc.ask({ export: button.dataset.export }));
  urllc.beforeRequest((request) => {
    request.dialog = open;
    request.export ??= unsaved;
  });

  urllc.onReply((reply, request) => {
    if (reply.download) save(reply.download);
    unsaved = request.export && !reply.download && reply.work?.retry_ms ? request.export : "";
    if (request.dialog !== open) return;
    if (reply.dialog && !dialog().open) dialog().showModal();
    if (!reply.dialog) {
      open = "";
      dialog().close();
    }
  });

  async function save({ name, format, text, figure, scale }) {
    if (figure) {
      const { width, height } = figure.layout;
      return Plotly.downloadImage(figure, { width, height, format, filename: name, scale });
    }
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
    link.download = `${name}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
  }

  // Plain HTTP, as on a classroom network, has no clipboard API; copying a selection still works.
  urllc.on("click", "#copy", async () => {
    const link = document.getElementById("share-link");
    getSelection().selectAllChildren(link);
    let copied = document.execCommand("copy");
    copied ||= await navigator.clipboard?.writeText(link.textContent).then(() => true, () => false);
    document.getElementById("copied").textContent = copied ? "Copied" : "Press Ctrl-C to copy";
  });
})();
