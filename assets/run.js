/* A simulation run. The server does the work; its latest tally is kept here. */
(() => {
  let run = {};
  let running = false;
  let generation = 0; // so that a reply to an earlier run cannot continue this one

  urllc.on("click", "#run", () => {
    [run, running] = [{}, true];
    generation += 1;
    urllc.ask({});
  });
  urllc.on("click", "#cancel", () => {
    running = false;
    urllc.send();
  });

  urllc.beforeRequest((request) => {
    if ((request.set.view ?? request.state.view) !== "simulate") running = false;
    else Object.assign(request, { run, generation });
    if (running) request.data.running = true;
  });

  urllc.onReply((reply, request) => {
    if (request.generation !== generation || !("run" in reply.data)) return;
    run = reply.data.run;
    running &&= reply.data.running;
  });
})();
