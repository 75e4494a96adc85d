"""What each result is called and measured in, for tables, axes and studies."""

from typing import NamedTuple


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
    return Quantity(label, "throughput", "bits per channel use")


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
