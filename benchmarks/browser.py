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
from urllc_dash.queueing import POLICIES

SLIDERS = ("snr_db", "k", "n", "arrival_rate", "deadline", "threshold")
# A move of these changes every frame error.
_DEAR = ("snr_db", "k")
_STEPS = 9
# Drags start here, so that they meet no value that a step has left in a cache.
_ELSEWHERE = {"snr_db": "1.05", "k": "31"}
_WATCH = """() => {
    window.timing = {answers: 0};
    const whenPainted = then => requestAnimationFrame(frame => setTimeout(then, 0, frame));
    const answer = frame => {
        timing.first ??= performance.now();
        timing.answers += frame !== timing.frame;
        timing.frame = frame;
    };
    document.addEventListener("keydown", () => {
        Object.assign(timing, {pressed: performance.now(), first: null});
    }, true);
    document.addEventListener("urllc:preview", ({detail: {props, plots}}) => {
        const curve = plots.violation?.some(stroke => stroke.x.length > 1);
        if (curve && props.delay_violation) whenPainted(answer);
    });
    document.querySelectorAll(".js-plotly-plot").forEach(plot => plot.on("plotly_afterplot", () => {
        if (plot.parentElement.id === "violation-plot") whenPainted(answer);
        whenPainted(() => (timing.painted = performance.now()));
    }));
}"""
_QUIET = """async () => {
    const busy = () => document.body.dataset.busy === "true" || window.gate?.busy;
    for (let i = 0; i < 600; i++) {
        await new Promise(done => setTimeout(done, 50));
        const {first, painted, pressed = 0} = timing;
        if (!busy() && painted > pressed && performance.now() > painted + 250)
            return [(first ?? painted) - pressed, painted - pressed];
    }
    throw new Error("nothing was repainted");
}"""
_NOT_AHEAD = """() => {
    const real = fetch;
    window.fetch = (url, options) => url.endsWith("?ahead") ? Promise.reject() : real(url, options);
}"""


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.locator(".js-plotly-plot .scatterlayer").nth(3).wait_for(state="attached")
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH)
    return page


def _start_from(page: Page, keys: dict[str, str]) -> None:
    page.evaluate("keys => urllc.restore(keys, 'history')", keys)
    page.wait_for_function("() => document.body.dataset.busy === 'false'")
    page.wait_for_timeout(400)


def _step_ms(page: Page, control: str, key: str) -> tuple[float, float]:
    """From the key press to the first painted answer, and to the last repainted plot."""
    page.locator(f"#{control} :is([role=slider], :checked)").press(key)
    first, settled = page.evaluate(_QUIET)
    return first, settled


def _steps(
    ours: Page, floor: Page, control: str, key: str, count: int = _STEPS
) -> list[tuple[float, float]]:
    """Our two times, each with the floor's step. The machine's speed drifts, so each step is set
    against the floor's next to it, and the median pair counts."""
    _start_from(ours, {})
    back_and_forth = ("ArrowLeft", "ArrowRight")
    rounds = [
        (_step_ms(ours, control, key), _step_ms(floor, "snr_db", back_and_forth[i % 2]))
        for i in range(count)
    ]
    pairs = ([(own[which], bare[1]) for own, bare in rounds] for which in (0, 1))
    return [sorted(some, key=lambda pair: pair[0] / pair[1])[count // 2] for some in pairs]


def _drag_answers(page: Page, slider: str) -> int:
    """Two seconds along the whole slider, at up to 60 moves a second."""
    track = page.locator(f"#{slider}").bounding_box()
    assert track
    x, y, width = track["x"] + 12, track["y"] + track["height"] / 2, track["width"] - 24
    page.mouse.click(x, y)
    page.evaluate(_QUIET)
    page.mouse.down()
    before, start = page.evaluate("timing.answers"), time.perf_counter()
    while (share := (time.perf_counter() - start) / 2) < 1:
        page.mouse.move(x + share * width, y)
        time.sleep(max(min(start + 2 * share + 1 / 60 - time.perf_counter(), 1 / 60), 0))
    answers = page.evaluate("timing.answers") - before
    page.mouse.up()
    page.evaluate(_QUIET)
    return int(answers)


def _against(ours: Page, floor: Page) -> Iterator[Ratio]:
    for slider in SLIDERS:
        _start_from(ours, _ELSEWHERE)
        answers = _drag_answers(ours, slider), _drag_answers(floor, "snr_db")
        goal = 1.5 if slider in _DEAR else 2.5
        yield Ratio(f"Answers in a two-second drag: {slider}", *answers, "", goal, at_least=True)
    for slider in SLIDERS:
        first, settled = _steps(ours, floor, slider, "ArrowLeft")
        yield Ratio(f"A step to its first answer: {slider}", *first, "ms", 0.7)
        yield Ratio(f"A step to the settled plots: {slider}", *settled, "ms", 2.5)
    _, settled = _steps(ours, floor, "snr_db", "ArrowLeft")
    yield Ratio("A step to the settled plots: snr_db, cached", *settled, "ms", 2.5)
    _, settled = _steps(ours, floor, "policy", "ArrowLeft", len(POLICIES) - 1)
    yield Ratio("A step to the settled plots: policy", *settled, "ms", 2.5)
    ours.evaluate(_NOT_AHEAD)
    first, _ = _steps(ours, floor, "snr_db", "ArrowRight")
    yield Ratio("A step to its first answer: snr_db, not fetched ahead", *first, "ms", 0.7)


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
        replies = [Client(server.url).move(snr_db=2.57 + i / 10)["plots"] for i in range(13)]
        sets = [[plots[name]["figure"] for name in PLOTS] for plots in replies]
        ready = Path(folder, "figures.json")
        ready.write_text(json.dumps({"sets": sets, "size": [box["width"], box["height"]]}))
        with running([sys.executable, "-m", "benchmarks.floor", str(ready), "{port}"]) as bare:
            yield from _against(ours, _open(browser, bare.url))
        for encoding in ("br", "gzip"):
            first, second = _transfers_mb(browser, server.url, encoding)
            yield Ratio(f"First load, {encoding} (a second: {second:.2f} MB)", first, 2, "MB", 1)
