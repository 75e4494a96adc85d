/* The address bar, the theme, and buttons that only set keys or name an action. */
(() => {
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const keysOf = (search) => Object.fromEntries([...new URLSearchParams(search)].slice(0, 100));
  const given = keysOf(location.search);
  let addressTimer = null;

  const isDark = (theme) => theme === "dark" || (theme !== "light" && systemDark.matches);
  const paint = (theme) => (root.dataset.theme = isDark(theme) ? "dark" : "light");
  paint(given.theme);

  urllc.callbacks.start = (graphConfig) => {
    urllc.graphConfig = graphConfig;
    // Dash cannot take changes while it is still running its first callbacks.
    setTimeout(() => urllc.edit(given));
  };

  urllc.screen = () => ({ dark: systemDark.matches, narrow: innerWidth < 480 });

  urllc.beforeRequest((request) => Object.assign(request, urllc.screen(), { page: location.origin + location.pathname }));

  urllc.onReply((reply, request) => {
    const { view = "explore", theme, present } = reply.state;
    paint(theme);
    const marks = { view, ready: "true", presenting: String(Boolean(present)), present: present ?? "" };
    for (const [name, value] of Object.entries(marks)) {
      if (document.body.dataset[name] !== value) document.body.dataset[name] = value;
    }
    for (const select of document.querySelectorAll("select[data-select]")) {
      const key = select.dataset.select;
      if (!urllc.isPending(key)) select.value = reply.state[key] ?? select.dataset.default;
    }
    const search = reply.query && `?${reply.query}`;
    clearTimeout(addressTimer);
    addressTimer = setTimeout(writeAddress, 0, search, !(request.first || request.restored === "history"));
  });

  function writeAddress(search, settled) {
    if (search === location.search) return;
    // Another view or lesson is another page, so that Back returns to the scenario left behind.
    const [before, after] = [location.search, search].map(keysOf);
    const elsewhere = settled && (before.view !== after.view || before.lesson !== after.lesson);
    try {
      history[elsewhere ? "pushState" : "replaceState"](null, "", location.pathname + search);
    } catch {
      // Safari refuses more than a hundred changes in quick succession.
      addressTimer = setTimeout(writeAddress, 1000, search, settled);
    }
  }

  addEventListener("popstate", () => urllc.restore(keysOf(location.search), "history"));
  urllc.on("click", "#to-compare", () => document.getElementById("compare").scrollIntoView({ block: "end" }));
  systemDark.addEventListener("change", () => urllc.send());
  urllc.on("click", "#theme", () => urllc.edit({ theme: root.dataset.theme === "dark" ? "light" : "dark" }));
  urllc.on("click", "#dismiss", () => urllc.notify(""));
  urllc.on("click", "[data-set]", (button) => urllc.edit(JSON.parse(button.dataset.set)));
  urllc.on("click", "[data-action]", (button) => urllc.act(button.dataset.action));
  urllc.on("change", "select[data-select]", (select) => urllc.edit({ [select.dataset.select]: select.value }));

  // A new step replaces what had the focus, so reading starts again from its title.
  urllc.onReply((reply, request) => {
    const moved = !request.first && reply.state.lesson && ("step" in request.set || "lesson" in request.set);
    if (moved) requestAnimationFrame(() => document.getElementById("lesson-title").focus());
  });
})();
