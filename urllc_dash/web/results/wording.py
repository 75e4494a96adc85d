"""Results in words."""

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import CHOICES, NUMBERS
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number, pretty_probability

OUTPUT_LABELS = {
    "delay_violation": "Delay violation",
    "age_violation": "Peak-age violation",
    "max_throughput": "Throughput",
    "load": "Load",
    "mean_delay": "Mean delay",
}


def output_text(output: str, value: float, scenario: Scenario, units: Units) -> str:
    if output == "max_throughput":
        return units.pretty(value, "throughput", "bit/use")
    if output.startswith("mean_") and output != "mean_frames":
        return units.pretty(value, "time", "uses").replace("∞ uses", "∞")
    if output in ("load", "mean_frames"):
        # Rounding must not make a stable queue look full.
        return pretty_number(value, 6 if 0.999 < value < 1 else 3)
    return pretty_probability(value, resolution(scenario))


def field_text(scenario: Scenario, field: str, units: Units) -> str:
    value = getattr(scenario, field)
    if field in CHOICES:
        return CHOICES[field].options[value]
    parameter = NUMBERS[field]
    if value is None:
        return parameter.unset
    return units.pretty(value, parameter.dimension, parameter.unit, 6 if parameter.whole else 4)


def sentence(scenario: Scenario, cache: CurveCache, metric: str) -> str:
    """How often the "delay" or the "age" is violated, up to the verdict that follows."""
    violation, floor = cache.value(scenario, f"{metric}_violation"), resolution(scenario)
    if metric == "delay" and cache.value(scenario, "load") >= 1:
        return "Packets arrive faster than they leave"
    if metric == "delay" and scenario.deadline <= scenario.n:
        return "One frame takes the whole deadline, so every packet is late"
    if metric == "delay" and not Clock.for_delay(scenario).attempts(scenario.deadline):
        return "One frame and its processing take the whole deadline"
    ways = ["late" if metric == "delay" else "too late to keep the data fresh"]
    ways += ["wrong"] * scheme_of(scenario).can_be_wrong + ["given up"] * bool(scenario.max_frames)
    ways += ["lost"] * bool(scenario.missed_nack)
    fails = "is " + " or ".join(filter(None, [", ".join(ways[:-1]), ways[-1]]))
    fails = "misses the deadline" if ways == ["late"] else fails
    if violation < floor:
        return f"Fewer than 1 packet in {_large(1 / floor)} {fails}"
    if violation > 0.995:
        return f"Practically every packet {fails}"
    if violation > 0.2:
        return f"About {100 * violation:.0f} % of the traffic {fails}"
    return f"About 1 packet in {_large(1 / violation)} {fails}"


def _large(count: float) -> str:
    count = float(f"{count:.{1 if count < 10 else 2}g}")
    for size, word in ((1e6, "million"), (1e9, "billion")):
        if size <= count < 1000 * size:
            return f"{count / size:g} {word}"
    return pretty_number(count, 2)


def basis(scenario: Scenario, cache: CurveCache) -> str:
    """What the answer rests on, or what to change if there is none."""
    if cache.value(scenario, "load") >= 1:
        return (
            "The queue grows without end. Lower the arrival rate, raise the SNR or change the "
            "frame size."
        )
    text = scheme_of(scenario).nature(scenario).basis
    if threshold := cache.value(scenario, "threshold"):
        text = f"{text.removesuffix('.')} at γ = {pretty_number(threshold, 7)} nats."
    if Clock.for_delay(scenario).counts_from_arrival:
        return f"{text} Delay counts from the arrival itself, so it can look worse."
    return text


def loss_run(scenario: Scenario, cache: CurveCache) -> str:
    """The age of periodic traffic as industry states it; empty for other traffic."""
    if not (count := cache.value(scenario, "losses_in_a_row")):
        return "" if count is None else "One period alone reaches the age limit."
    chance = pretty_probability(cache.value(scenario, "loss_run"), resolution(scenario))
    lost = "1 update" if count == 1 else f"{count:,.0f} updates in a row"
    return f"Losing {lost} reaches the age limit; its chance is {chance}."
