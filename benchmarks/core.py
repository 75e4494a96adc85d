"""The computation against the sampling baseline, and how it grows."""

import math
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from flask import Flask

from benchmarks.ratio import Ratio
from urllc_dash import Scenario, sweep
from urllc_dash.support.memo import forget
from urllc_dash.web.exchange.compose import render_frame, render_plots, render_view
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.serving.metered_cache import HastyCache
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings
from urllc_dash.web.state.definition import State

SNRS_DB = (-3.3, -0.7, 1.3, 2.6, 4.1, 6.2, 8.7)
_PILOTS = {"channel": "rayleigh", "branches": "4", "pilots": "3"}
_REAL_LINK = {"feedback_delay": 40, "timing": "slotted", "traffic": "periodic"}


def sampling_baseline() -> float:
    """RCUs as the field computes it: 1e6 samples, n = 100, one α, in cache-sized blocks."""
    rng, snr, alpha, n, k, total = np.random.default_rng(0), 1.0, 0.6, 100, 30, 0.0
    for _ in range(1000):
        z = snr + np.sqrt(snr) * rng.standard_normal((1000, n))
        density = n * np.log(2) - np.log1p(np.exp(-2 * alpha * z)).sum(axis=1)
        total += np.exp(-np.maximum(density - np.log(2.0**k - 1), 0)).sum()
    return total / 1e6


def opening_view(**keys: Any) -> None:
    """Everything that the opening view shows, from an empty cache."""
    store, texts = Store(Flask(__name__), Settings()), {k: str(v) for k, v in keys.items()}
    errors: dict[str, str] = {}
    scene = Scene(State({}).edited(texts, errors), Request(), HastyCache(store, math.inf))
    render_view(scene, errors)
    plots, waiting = render_plots(scene)
    render_frame(scene)
    if errors or waiting or any(not plot["figure"]["data"] for plot in plots.values()):
        raise RuntimeError(f"the view was not drawn in full at {keys}")


def cold_ms(work: Callable[[], object], repeats: int = 3) -> float:
    """The median of several runs, each from empty caches."""
    times = []
    for _ in range(repeats):
        forget()
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def _peak_mb(work: Callable[[], object]) -> float:
    forget()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _error_curve(**fields: Any) -> object:
    return sweep(Scenario(**fields), "n", range(1, 251)).frame_error


def _curve(scheme: str, deadline: int) -> object:
    """Unlike the page, which skips the shortest frames of a long deadline, the same frame sizes."""
    return sweep(Scenario(scheme=scheme, deadline=deadline), "n", range(10, 251)).delay_violation


def _sweep(scheme: str, points: int) -> object:
    curve = sweep(Scenario(scheme=scheme, n=60), "arrival_rate", np.geomspace(1e-5, 1e-2, points))
    return curve.delay_violation, curve.age_violation


def measure() -> Iterator[Ratio]:
    """Ratios to the baseline are for the slowest of `SNRS_DB`."""
    opening_view()
    baseline = cold_ms(sampling_baseline)
    goals: list[tuple[str, Callable[..., object], float]] = [
        ("RCUs for 250 frame sizes, cold", _error_curve, 1 / 50),
        ("The same with 64QAM", partial(_error_curve, channel="awgn", modulation="64qam"), 1 / 20),
        ("The same by RCU", partial(_error_curve, bound="rcu"), 1 / 20),
        ("Opening view at a new SNR, ARQ", opening_view, 1 / 10),
        ("The same, Chase combining", partial(opening_view, scheme="chase"), 1 / 4),
        ("The same, incremental redundancy", partial(opening_view, scheme="ir"), 1 / 4),
        ("The same, VLSF with the best threshold", partial(opening_view, scheme="vlsf"), 1 / 4),
        ("The same, Rayleigh with pilots", partial(opening_view, **_PILOTS), 1 / 4),
    ]
    for name, work, goal in goals:
        slowest = max(cold_ms(partial(work, snr_db=snr)) for snr in SNRS_DB)
        yield Ratio(name, slowest, baseline, "ms", goal)
    for scheme in ("arq", "vlsf"):
        view, points = partial(opening_view, scheme=scheme), partial(_sweep, scheme)
        pairs: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
            "deadline, opening view": (partial(view, deadline=3000), view),
            "deadline, n = 10 to 250": (
                partial(_curve, scheme, 3000),
                partial(_curve, scheme, 300),
            ),
            "sweep points": (partial(points, 2500), partial(points, 250)),
        }
        for what, (large, small) in pairs.items():
            yield from tenfold(f"{what}, {scheme.upper()}", large, small)
    yield from _real_link()


def tenfold(what: str, large: Callable[[], object], small: Callable[[], object]) -> Iterator[Ratio]:
    yield Ratio(f"Ten times the {what}: time", cold_ms(large), cold_ms(small), "ms", 15)
    yield Ratio(f"Ten times the {what}: memory", _peak_mb(large), _peak_mb(small), "MB", 15)


def _real_link() -> Iterator[Ratio]:
    view = partial(opening_view, **_REAL_LINK)
    times = [
        (cold_ms(partial(view, snr_db=snr)), cold_ms(partial(opening_view, snr_db=snr)))
        for snr in SNRS_DB
    ]
    real, plain = max(times, key=lambda pair: pair[0] / pair[1])
    yield Ratio(
        "Opening view with feedback delay, slots and a period / plain", real, plain, "ms", 3
    )
    yield from tenfold("period", partial(view, arrival_rate=1e-4), view)
    # The deadline has room for the longer feedback, so that its repeats are still computed.
    roomy = partial(view, deadline=1500, age_limit=5000)
    yield from tenfold("feedback delay", partial(roomy, feedback_delay=400), roomy)
