/* Marks a page that shows one plot, from its address on, so that the rest never flashes up. */
(() => {
  const mark = (plot) => document.documentElement.toggleAttribute("data-embedded", (plot ?? "off") !== "off");
  mark(new URLSearchParams(location.search).get("embed"));
  urllc.onReply((reply) => mark(reply.state.embed));
})();
