"""Chromium on a real server. Every test also fails on a console error or a foreign request."""

import contextlib

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.harness import find_chromium, launch, running

expect.set_options(timeout=20_000)


class Dashboard:
    def __init__(self, page):
        self.page, self.problems = page, []

    def __getitem__(self, id):
        return self.page.locator(f"#{id}")

    def settle(self):
        """Wait until nothing is asked or waiting, and every plot shows its last figure."""
        self.page.evaluate("""async () => {
            const frames = () => new Promise(go => requestAnimationFrame(() => setTimeout(go, 30)));
            const drawn = () => [...document.querySelectorAll("[data-plot]:not([hidden])")]
                .every(card => card.querySelector(".main-svg") || card.matches("[data-empty]"));
            for (let calm = 0, tries = 0; calm < 3; tries++) {
                if (tries > 1500) throw new Error("the page never settled");
                await frames();
                calm = document.body.dataset.busy === "false" && drawn() ? calm + 1 : 0;
            }
        }""")
        return self

    def click(self, target):
        (self[target] if isinstance(target, str) else target).click()
        return self.settle()

    def reach(self, key):
        """Open the part of the sidebar that holds the control `key`, unless it is in view."""
        row = self[f"{key}-control"]
        if not row.is_visible() and (part := row.get_attribute("data-part")):
            if not self[f"{part}-opener"].is_visible():
                self["more"].click()
            self[f"{part}-opener"].click()
        return self

    def slider(self, key):
        return self.reach(key)[key].get_by_role("slider")

    def type(self, key, text):
        self.reach(key)[f"{key}-input"].fill(text)
        self[f"{key}-input"].press("Enter")
        return self.settle()

    def choose(self, key, value):
        return self.click(self.reach(key)[key].locator(f'input[value="{value}"]'))

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()
        return self

    @contextlib.contextmanager
    def replies_held(self, after=0):
        """Inside, the settled lane gets no reply `after` so many."""
        hold = """free => {
            const [real, open] = [fetch, new Promise(go => (window.release = go))];
            window.fetch = async (url, options) => {
                if (String(url).includes("update-component") && free-- <= 0) await open;
                return real(url, options);
            };
        }"""
        self.page.evaluate(hold, after)
        yield
        self.page.evaluate("release()")
        self.settle()

    def graph(self, plot):
        return self[f"{plot}-plot"].locator(".js-plotly-plot")

    def traces(self, plot):
        return {trace["name"]: trace for trace in self.graph(plot).evaluate("plot => plot.data")}

    def number(self, id):
        return float(self[id].get_attribute("data-value"))

    @property
    def query(self):
        return self.page.evaluate("Object.fromEntries(new URLSearchParams(location.search))")


@pytest.fixture(scope="session")
def browser(missing):
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            missing("browser tests were skipped: no Chromium found (set CHROMIUM to its path)")
        try:
            chromium = launch(playwright, "--process-per-site")
        except Error as error:
            missing(f"browser tests were skipped: Chromium does not start: {error}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    with running() as served:
        yield served


@pytest.fixture(scope="session")
def profile(browser, server):
    """Its tabs share nothing but the compiled scripts, which halves the time of a visit."""
    context = browser.new_context(reduced_motion="reduce")
    context.new_page().goto(f"{server.url}healthz")  # keeps their process alive between tests
    return context


@pytest.fixture
def visit(browser, profile, server):
    """Open the page in a new tab or, with options for a `context`, in a new browser profile."""
    boards = []

    def visit(query="", size=(1366, 768), url=server.url, script=None, settle=True, **context):
        page = browser.new_page(**context) if context else profile.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        boards.append(board := Dashboard(page))
        own = (url, "data:", "blob:")
        page.on("console", lambda line: line.type == "error" and board.problems.append(line.text))
        page.on("pageerror", lambda error: board.problems.append(error))
        page.on("request", lambda r: r.url.startswith(own) or board.problems.append(r.url))
        if script:
            page.add_init_script(script)
        page.goto(f"{url}?{query}")
        return board.settle() if settle else board

    yield visit
    for board in boards:
        board.page.close()
    assert [board.problems for board in boards] == [[]] * len(boards)
