/* A simulation run. The tally lives here; the server adds one short stretch per request. */
(() => {
  let run = null;
  let running = false;
  let generation = 0; // so that a reply to an earlier run cannot continue this one

  urllc.on("click", "#run", () => {
    run = null;
    running = true;
    generation += 1;
    urllc.send();
  });
  urllc.on("click", "#cancel", () => {
    running = false;
    urllc.send();
  });

  urllc.beforeRequest((request) => {
    if ((request.set.view ?? request.state.view) !== "simulate") running = false;
    else Object.assign(request.data, { run, running, generation });
  });

  urllc.onReply((reply, request) => {
    if (request.data.generation !== generation || !("run" in reply.data)) return;
    run = reply.data.run;
    running &&= reply.busy;
  });
})();
