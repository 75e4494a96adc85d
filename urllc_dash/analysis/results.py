"""What each result is called and measured in, and how it is printed."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from urllc_dash.protocol.feedback import can_erase
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import plain_number, quoted


class Quantity(NamedTuple):
    """`dimension` is "probability", "time", "throughput" or empty; `unit` is the model's."""

    label: str
    dimension: str = ""
    unit: str = ""


def _chance(label: str) -> Quantity:
    return Quantity(label, "probability")


def _time(label: str) -> Quantity:
    return Quantity(label, "time", "channel uses")


def _throughput(label: str) -> Quantity:
    return Quantity(label, "throughput", "bits per use")


# In the order of the columns of a CSV file, where each keeps its place from release to release.
RESULTS = {
    "frame_error": _chance("Frame error"),
    "undetected_error": _chance("Undetected error"),
    "erasure": _chance("Erasure"),
    "threshold": Quantity("Threshold for delay", unit="nats"),
    "age_threshold": Quantity("Threshold for peak age", unit="nats"),
    "load": Quantity("Load"),
    "stable": Quantity("Stable"),
    "mean_delay": _time("Mean delay"),
    "delay_tail": _chance("Delay tail"),
    "delay_violation": _chance("Delay violation"),
    "saddlepoint": _chance("Saddlepoint"),
    "network_calculus": _chance("Network calculus"),
    "mean_peak_age": _time("Mean peak age"),
    "age_tail": _chance("Peak-age tail"),
    "age_violation": _chance("Peak-age violation"),
    "max_throughput": _throughput("Throughput"),
    "network_calculus_throughput": _throughput("Throughput by network calculus"),
    "given_up": _chance("Given up"),
    "lost_to_feedback": _chance("Lost to feedback"),
    "mean_frames": Quantity("Frames for a packet"),
    "mean_frame_wait": _time("Mean wait for a frame"),
    "mean_queueing": _time("Mean queueing"),
    "mean_sending": _time("Mean sending"),
    "mean_repeats": _time("Mean time in repeats"),
    "mean_processing": _time("Mean processing"),
    "update_period": _time("Update period"),
    "update_loss": _chance("Update loss"),
    "losses_in_a_row": Quantity("Losses to reach the age limit"),
    "loss_run": _chance("Run of losses"),
}
HEADLINES = ("delay_violation", "age_violation", "load", "mean_delay")


def check_results(names: Iterable[str], known: Iterable[str] = RESULTS) -> tuple[str, ...]:
    """`names`, or all that are `known` if there are none."""
    names, known = tuple(names), tuple(known)
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"columns must be among {', '.join(known)}, not {quoted(unknown[0])}")
    return names or known


def result_text(name: str, value: Any, scenario: Scenario, units: Units | None = None) -> str:
    """A result for a terminal. Of a probability below what its method resolves, only that fact."""
    if isinstance(value, bool):
        return str(value).lower()
    quantity = RESULTS.get(name, Quantity(name))
    if quantity.dimension == "time":
        factor, unit = (units or Units()).scale("time", quantity.unit)
        return f"{value * factor:.6g} {unit}"
    scheme = scheme_of(scenario)
    impossible = {
        "undetected_error": not scheme.can_be_wrong,
        "erasure": not can_erase(scenario),
        "given_up": scenario.max_frames is None,
        "lost_to_feedback": not scenario.missed_nack,
        "frame_error": scenario.frame_error == 0,
    }.get(name)
    floor = scheme.resolution(scenario)
    if quantity.dimension == "probability" and value < floor and not impossible:
        return f"< {plain_number(floor)}"
    return f"{value:.6g}"
