"""The results for one scenario."""

from typing import Any, Generic, TypeVar

from urllc_dash.analysis.curves import Curves
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import for_json

T = TypeVar("T")


class _Field(Generic[T]):
    """One entry of the `Curves` attribute of the same name."""

    def __init__(self, meaning: str) -> None:
        self.__doc__ = meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: "Result | None", owner: type) -> T:
        if result is None:
            return self  # type: ignore[return-value]
        values = getattr(result._curves, self._name)
        return None if values is None else values[0].item()  # type: ignore[return-value]

    def __set__(self, result: "Result", value: T) -> None:
        raise AttributeError(f"{self._name} is read-only")


class Result:
    """What a scenario achieves. Each field is computed when first read; times are channel uses."""

    frame_error = _Field[float | None]("ARQ: the chance that one frame fails.")
    undetected_error = _Field[float]("Upper bound on the chance of accepting a wrong message.")
    erasure = _Field[float]("The chance that a packet is given up or lost to feedback.")
    threshold = _Field[float | None]("VLSF: the threshold behind the delay figures, in nats.")
    age_threshold = _Field[float | None]("VLSF: the threshold behind the peak-age figures.")
    load = _Field[float]("The share of time that the delay queue is blocked; λ·n·E[τ] by default.")
    stable = _Field[bool]("Whether the load is below 1, so that the delay has a steady state.")
    mean_delay = _Field[float]("The mean delay; infinite if not stable.")
    delay_tail = _Field[float]("P[delay ≥ deadline].")
    delay_violation = _Field[float]("min(1, delay tail + undetected error + erasure).")
    saddlepoint = _Field[float | None](
        "The saddlepoint approximation of the delay tail: the paper's queue only."
    )
    network_calculus = _Field[float | None](
        "The network-calculus estimate of the delay tail: the paper's synchronous ARQ link only."
    )
    mean_peak_age = _Field[float]("The mean peak age under the scenario's policy.")
    age_tail = _Field[float]("P[peak age ≥ age limit].")
    age_violation = _Field[float]("min(1, age tail + undetected error + erasure).")
    given_up = _Field[float]("Of the erasure: still not decoded after `max_frames`.")
    lost_to_feedback = _Field[float]("Of the erasure: a NACK was read as ACK.")
    mean_frames = _Field[float]("Frames sent for a packet, needless ones included.")
    mean_frame_wait = _Field[float]("Of the mean delay: waiting for the grid of frames.")
    mean_queueing = _Field[float]("Of the mean delay: waiting behind other packets.")
    mean_sending = _Field[float]("Of the mean delay: one frame.")
    mean_repeats = _Field[float]("Of the mean delay: further frames, and their feedback.")
    mean_processing = _Field[float]("Of the mean delay: the processing time.")
    update_period = _Field[float | None](
        "Periodic: the period behind the age figures, rounded up to the grid of frames."
    )
    update_loss = _Field[float | None](
        "Periodic: the chance that an update is not delivered, and right, before the next comes."
    )
    losses_in_a_row = _Field[float | None](
        "Periodic: how many updates lost in a row make the data reach the age limit."
    )
    loss_run = _Field[float | None]("Periodic: the chance of losing that many updates in a row.")

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._curves = Curves([scenario])

    @property
    def caveats(self) -> tuple[str, ...]:
        """A sentence for each reason why these figures may miss their stated accuracy."""
        scheme = scheme_of(self.scenario)
        thresholds = (self.threshold, self.age_threshold) if scheme.has_threshold else (None,)
        sentences = (scheme.caveat(self.scenario, threshold) for threshold in thresholds)
        return tuple(dict.fromkeys(filter(None, sentences)))

    def __repr__(self) -> str:
        return f"Result({self.scenario!r})"

    def to_dict(self) -> dict[str, Any]:
        """Every field, ready for strict JSON: an infinite value becomes None."""
        return {name: for_json(getattr(self, name)) for name in RESULT_FIELDS}


RESULT_FIELDS = {
    name: field.__doc__ for name, field in vars(Result).items() if isinstance(field, _Field)
}


def evaluate(scenario: Scenario) -> Result:
    """The delay and peak-age results of a scenario.

    Returns:
        A `Result`, whose fields are computed as they are read.

    >>> f"{evaluate(Scenario(snr_db=1, n=91, k=30, deadline=300)).delay_violation:.2e}"
    '6.56e-05'
    """
    return Result(check_scenario(scenario))


def resolution(scenario: Scenario) -> float:
    """The smallest probability that the scenario's methods resolve."""
    return scheme_of(scenario).resolution(scenario)
