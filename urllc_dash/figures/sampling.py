"""Axis ranges that hold still while sliders move, and the points at which curves are sampled."""

import math

import numpy as np

from urllc_dash.analysis.sawtooth import around_jumps
from urllc_dash.channel import channel_of
from urllc_dash.scenario.definition import Scenario, longest_time, smallest_frame
from urllc_dash.scenario.parameters import NUMBERS
from urllc_dash.scheme.threshold_decoding.decoder import threshold_range

_FRAME_SIZE_TOPS = (250, 1000, 2500, 10_000)
_STRETCHES = (1, 4, 20, 200)
# Sweeps leave out frames so short that a time limit spans more of them than this.
_MOST_FRAMES_SWEPT = 400
_MOST_TEETH = 60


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
        useful = min(1.6 * scenario.k / channel_of(scenario).capacity(), 0.8 * limit)
        swept = 3 * limit / _MOST_FRAMES_SWEPT
        return low, first_at_least(_FRAME_SIZE_TOPS, max(value, useful, swept))
    if value is None or low <= value <= high:
        return low, high
    if parameter.dimension in ("time", "bits") and value > high:
        stretch = first_at_least(_STRETCHES, value / high)
        return low * (1 if field == "k" else stretch), min(high * stretch, parameter.limits[1])
    return (parameter.limits[0], high) if value < low else (low, parameter.limits[1])


def first_at_least(ladder: tuple[float, ...], value: float) -> float:
    return next((rung for rung in ladder if rung >= value), ladder[-1])


def samples(
    scenario: Scenario, field: str, low: float, high: float, limit: int
) -> tuple[float, ...]:
    """Values of `field` from `low` to `high`, for a curve that counts frames in `limit`."""
    if field == "n":
        return _frame_sizes(scenario, int(high), limit)
    if field in ("deadline", "age_limit"):
        return _times(scenario, min(int(high), longest_time(scenario.n)))
    dear = limit / scenario.n > _MOST_FRAMES_SWEPT
    if field == "arrival_rate":
        searched = scenario.scheme == "vlsf" and limit / scenario.n > _MOST_FRAMES_SWEPT / 5
        count = round(math.log10(high / low) * (3 if dear else 5 if searched else 10)) + 1
        return tuple(float(f"{rate:.4g}") for rate in np.geomspace(low, high, count))
    step = (0.5 if high - low < 20 or field == "threshold" else 1) * (3 if dear else 1)
    if field == "threshold":
        low, high = threshold_range(scenario.k)
    return tuple((step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)).tolist())


def _frame_sizes(scenario: Scenario, high: int, limit: int) -> tuple[int, ...]:
    """Both sides of every visible jump. Curves that are dear per point get a coarser grid."""
    dear = scenario.scheme == "vlsf" or scenario.channel == "rayleigh"
    step = max(high // (16 if dear else 250), 1)
    low = max(smallest_frame(scenario), math.ceil(limit / _MOST_FRAMES_SWEPT))
    if scenario.scheme == "vlsf":
        low = max(low, high // 50)
    low = min(low, high)
    sizes = {
        *range(low, min(4 * low, high) + 1, min(low, step)),
        *range(high, low, -step),
    } | around_jumps([limit], low, high, high / 120)
    return tuple(sorted(sizes))


def _times(scenario: Scenario, high: int) -> tuple[int, ...]:
    """Both sides of each step of the staircase, or an even grid where steps are too fine."""
    if scenario.timing == "async" or high / scenario.n > _MOST_TEETH:
        return tuple(sorted({1, *range(high, 0, -max(high // 100, 1))}))
    ends = range(scenario.n, high, scenario.n)
    return tuple(sorted({1, high, *ends, *(end + 1 for end in ends)}))
