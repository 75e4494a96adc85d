"""Axis ranges that hold still while sliders move, and the points at which curves are sampled."""

import math
from functools import lru_cache
from itertools import dropwhile

import numpy as np

from urllc_dash.analysis.batch import LIMITS, Metric
from urllc_dash.analysis.sawtooth import around_jumps
from urllc_dash.channel import channel_of
from urllc_dash.figures.curve_cache import Varied
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario.definition import Scenario, longest_time, smallest_frame
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parts import Conflict
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.base import is_costly
from urllc_dash.scheme.threshold_decoding.decoder import threshold_range

_FRAME_SIZE_TOPS = (250, 1000, 2500, 10_000, 50_000)
_STRETCHES = (1, 4, 20, 200)
# Sweeps leave out frames so short that a time limit spans more of them than this.
_MOST_FRAMES_SWEPT = 400
_MOST_TEETH = 60
_SKETCH_POINTS = 28
_TIME_TOPS = (250, 1000, 5000, 50_000, 200_000)  # of the times that add to a delay


def field_range(scenario: Scenario, field: str, limit: int | None = None) -> tuple[float, float]:
    """The useful range of a field, for its slider and its axis.

    It is the declared slider range, widened in a few large steps when the link needs more.
    `limit` is the time in which frames are counted; by default, the deadline.
    """
    parameter, value = NUMBERS[field], getattr(scenario, field)
    low, high, _ = parameter.slider
    if field == "threshold":
        low, high = threshold_range(scenario.k)
        return max(5 * math.floor(low / 5), 0.25), 5 * math.ceil(high / 5)
    if field == "n":
        limit = limit or scenario.deadline
        if (useful := 0.8 * limit) > _FRAME_SIZE_TOPS[0]:  # else the capacity cannot matter
            useful = min(
                1.6 * scenario.k / channel_of(scenario).capacity() + scenario.overhead, useful
            )
        swept = 3 * limit / _MOST_FRAMES_SWEPT
        return low, first_at_least(_FRAME_SIZE_TOPS, max(value, useful, swept))
    if field == "overhead":
        return 0, scenario.n - 1 or 1
    if parameter.dimension == "time" and low == 0:
        return 0, first_at_least(_TIME_TOPS, max(value, 0.8 * scenario.deadline))
    if value is None or low <= value <= high or (parameter.zero and value == 0):
        return low, high
    if parameter.log and value < low and parameter.limits[0] == 0:
        return max(value, 1e-30), high
    if parameter.dimension in ("time", "bits") and value > high:
        stretch = first_at_least(_STRETCHES, value / high)
        return low * (1 if field == "k" else stretch), min(high * stretch, parameter.limits[1])
    return (parameter.limits[0], high) if value < low else (low, parameter.limits[1])


def first_at_least(ladder: tuple[float, ...], value: float) -> float:
    return next((rung for rung in ladder if rung >= value), ladder[-1])


@lru_cache(32)  # a reply asks for each axis several times
def samples(
    scenario: Scenario, field: str, low: float, high: float, metric: Metric | None
) -> tuple[float, ...]:
    """Values of `field` from `low` to `high`, for a curve of the "delay", the "age" or neither."""
    if field == "n":
        return _frame_sizes(scenario, int(high), metric or "delay")
    if field in LIMITS.values():
        return _times(scenario, min(int(high), longest_time(scenario.n)), metric or "delay")
    frames = getattr(scenario, LIMITS[metric]) / scenario.n if metric else 0
    dear = frames > _MOST_FRAMES_SWEPT
    if field == "arrival_rate":
        searched = scheme_of(scenario).costly and frames > _MOST_FRAMES_SWEPT / 5
        count = round(math.log10(high / low) * (3 if dear else 5 if searched else 10)) + 1
        rates = {float(f"{rate:.4g}") for rate in np.geomspace(low, high, count)}
        jumps = _period_jumps(scenario) if metric == "age" and not dear else ()
        return tuple(sorted(rates.union(rate for rate in jumps if low <= rate <= high)))
    step = (0.5 if high - low < 20 or field == "threshold" else 1) * (3 if dear else 1)
    if field == "threshold":
        low, high = threshold_range(scenario.k)
    values = (step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)).tolist()
    if field == "snr_db":  # a scheme may refuse the faintest links
        return tuple(dropwhile(lambda snr: not _accepts(scenario, snr), values))
    return tuple(values)


def _accepts(scenario: Scenario, snr_db: float) -> bool:
    try:
        return bool(scenario.replace(snr_db=snr_db))
    except Conflict:
        return False


def is_dear_curve(scenario: Scenario, varied: Varied) -> bool:
    """Whether each of its points needs dear tables of its own."""
    return is_costly(scenario) and next(iter(varied), None) in ("n", "snr_db")


def sketch_points(scenario: Scenario, varied: Varied, output: str) -> list[int]:
    """Which of a curve's samples to compute during a drag; none if even a few are dear."""
    field, values = next(iter(varied.items()))
    if is_dear_curve(scenario, varied):
        return []
    every = 1 if field in LIMITS.values() else max(round(len(values) / _SKETCH_POINTS), 1)
    jumps: set[int] = set()
    if field == "n" and every > 1:
        metric: Metric = "age" if output.startswith("age") else "delay"
        low, high = int(values[0]), int(values[-1])
        jumps = around_jumps(scenario, [metric], low, high, high / _SKETCH_POINTS)
        jumps |= {scenario.n}
    last = len(values) - 1
    return [i for i, value in enumerate(values) if (last - i) % every == 0 or value in jumps]


def _frame_sizes(scenario: Scenario, high: int, metric: Metric) -> tuple[int, ...]:
    """Both sides of every visible jump. Curves that are dear per point get a coarser grid."""
    step = max(high // (16 if is_costly(scenario) else 250), 1)
    swept = math.ceil(getattr(scenario, LIMITS[metric]) / _MOST_FRAMES_SWEPT)
    low = max(smallest_frame(scenario), swept)
    if scheme_of(scenario).costly:
        low = max(low, scenario.overhead + high // 50)
    low = min(low, high)
    sizes = {
        *range(low, min(4 * low, high) + 1, min(low, step)),
        *range(high, low, -step),
    } | around_jumps(scenario, [metric], low, high, high / 120)
    return tuple(sorted(sizes))


def _times(scenario: Scenario, high: int, metric: Metric) -> tuple[int, ...]:
    """Both sides of each step of the staircase, and an even grid where it has slopes or fine
    steps."""
    clock = Clock.of(scenario, metric)
    step = clock.cycle if clock.grid == 1 else clock.grid
    ends = range(clock.delivery(1), high, step) if high / step <= _MOST_TEETH else ()
    times = {1, high, *ends, *(end + 1 for end in ends)}
    if clock.counts_from_arrival or high / step > _MOST_TEETH:
        times.update(range(high, 0, -max(high // 100, 1)))
    return tuple(sorted(times))


def _period_jumps(scenario: Scenario) -> list[float]:
    """The age rounds a period up to whole steps: the rates on both sides of each such edge."""
    if TRAFFIC[scenario.traffic].period(scenario.arrival_rate, scenario.burst) is None:
        return []
    clock = Clock.for_age(scenario)
    steps = range(1, min(clock.steps_within(scenario.age_limit) + 1, _MOST_TEETH // 2) + 1)
    return [scenario.burst / (count * clock.grid + more) for count in steps for more in (0, 1)]
