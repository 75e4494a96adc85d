"""The page in Chromium against the floor, step for step in turn, and the size of a first load."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.floor import PLOTS
from benchmarks.harness import Client, launch, running
from benchmarks.ratio import Ratio

CONTROLS = ("snr_db", "n", "k", "arrival_rate", "threshold", "policy")
_STEPS = 21
_WATCH = """() => {
    window.timing = {redraws: 0};
    document.addEventListener("keydown", () => (timing.pressed = performance.now()), true);
    document.querySelectorAll(".js-plotly-plot").forEach(plot => plot.on("plotly_afterplot", () => {
        timing.redraws += plot.parentElement.id === "violation-plot";
        requestAnimationFrame(() => setTimeout(() => (timing.painted = performance.now())));
    }));
}"""
_QUIET = """async () => {
    const busy = () => document.body.dataset.busy === "true" || window.gate?.busy;
    for (let i = 0; i < 600; i++) {
        await new Promise(done => setTimeout(done, 50));
        const {painted, pressed = 0} = timing;
        if (!busy() && painted > pressed && performance.now() > painted + 200)
            return painted - pressed;
    }
    throw new Error("nothing was repainted");
}"""


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.locator(".js-plotly-plot .scatterlayer").nth(3).wait_for(state="attached")
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH)
    return page


def _step_ms(page: Page, control: str, key: str) -> float:
    """From the key press to the last repainted plot."""
    part = "input:checked" if control == "policy" else "[role=slider]"
    page.locator(f"#{control} {part}").press(key)
    return float(page.evaluate(_QUIET))


def _drag_redraws(page: Page) -> int:
    """Two seconds along the SNR slider at 60 moves a second, over values that are not cached."""
    thumb, track = (
        page.locator(f"#snr_db{part}").bounding_box() for part in (" [role=slider]", "")
    )
    assert thumb and track
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    before, start = page.evaluate("timing.redraws"), time.perf_counter()
    while (share := (time.perf_counter() - start) / 2) < 1:
        page.mouse.move(x + share * (track["x"] + track["width"] - x), y)
        time.sleep(-time.perf_counter() % (1 / 60))
    redraws = page.evaluate("timing.redraws") - before
    page.mouse.up()
    page.evaluate(_QUIET)
    return int(redraws)


def _transfers_mb(browser: Browser, url: str, encoding: str) -> list[float]:
    """Bytes on the wire for a first visit and for a second."""
    page, sizes = browser.new_page(extra_http_headers={"Accept-Encoding": encoding}), []
    for _ in range(2):
        page.goto(url)
        page.locator(".js-plotly-plot .scatterlayer").nth(3).wait_for(state="attached")
        page.wait_for_timeout(1000)
        entries = "performance.getEntries().filter(e => e.transferSize)"
        sizes.append(page.evaluate(f"{entries}.reduce((sum, e) => sum + e.transferSize, 0)") / 1e6)
    page.close()
    return sizes


def measure() -> Iterator[Ratio]:
    with (
        sync_playwright() as playwright,
        running() as server,
        tempfile.TemporaryDirectory() as folder,
    ):
        browser = launch(playwright)
        ours = _open(browser, server.url)
        box = ours.locator("#violation-plot").bounding_box()
        assert box
        replies = [Client(server.url).move(snr_db=0.55 + i / 10)["plots"] for i in range(13)]
        sets = [[plots[name]["figure"] for name in PLOTS] for plots in replies]
        ready = Path(folder, "figures.json")
        ready.write_text(json.dumps({"sets": sets, "size": [box["width"], box["height"]]}))
        with running([sys.executable, "-m", "benchmarks.floor", str(ready), "{port}"]) as bare:
            floor = _open(browser, bare.url)

            def steps(control: str, key: str, count: int = _STEPS) -> tuple[float, float]:
                pairs = [
                    (
                        _step_ms(ours, control, key),
                        _step_ms(floor, "snr_db", ("ArrowLeft", "ArrowRight")[i % 2]),
                    )
                    for i in range(count)
                ]
                # The machine's speed drifts, so each step is set against the floor's next to it.
                return sorted(pairs, key=lambda pair: pair[0] / pair[1])[count // 2]

            for control in CONTROLS:
                times = steps(control, "ArrowLeft", 3 if control == "policy" else _STEPS)
                yield Ratio(f"Step to repainted plots, uncached: {control}", *times, "ms", 2)
                if control == "snr_db":
                    yield Ratio(
                        "Step to repainted plots, cached", *steps(control, "ArrowRight"), "ms", 1.25
                    )
            redraws = _drag_redraws(ours), _drag_redraws(floor)
            yield Ratio("Redraws during a two-second drag", *redraws, "redraws", 0.5, at_least=True)
        for encoding in ("br", "gzip"):
            first, second = _transfers_mb(browser, server.url, encoding)
            yield Ratio(f"First load, {encoding} (a second: {second:.2f} MB)", first, 2, "MB", 1)
