"""The results for one scenario."""

from typing import Any, Generic, TypeVar, overload

from urllc_dash.analysis.curves import Curves
from urllc_dash.analysis.planning.outage import outages
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.results import result_text
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.facts import SUBCARRIERS
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.notation import for_json
from urllc_dash.support.tables import html_table, text_table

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

    def texts(self, units: Units | None = None) -> dict[str, str]:
        """Each field that applies, as it is printed."""
        values = {name: getattr(self, name) for name in RESULT_FIELDS}
        shown = {name: value for name, value in values.items() if value is not None}
        return {name: result_text(name, v, self.scenario, units) for name, v in shown.items()}

    def __repr__(self) -> str:
        return "\n".join([text_table(self.texts().items()), *self.caveats])

    def _repr_html_(self) -> str:
        rows = [(name, text, RESULT_FIELDS.get(name) or "") for name, text in self.texts().items()]
        return html_table(" ".join(self.caveats) or "Results", rows, has_head=False)

    def to_dict(self) -> dict[str, Any]:
        """Every field, ready for strict JSON: an infinite value becomes None."""
        return {name: for_json(getattr(self, name)) for name in RESULT_FIELDS}


RESULT_FIELDS = {
    name: field.__doc__ for name, field in vars(Result).items() if isinstance(field, _Field)
}


class NrResult(Result):
    """What an `NrLink` achieves. The fields of `Result` are those of its scenario, with times in
    channel uses; they are printed in milliseconds."""

    def __init__(self, link: NrLink) -> None:
        super().__init__(link.scenario)
        self.link = link

    @cached_property
    def outage(self) -> float:
        """What is held against the target: the delay violation or, with a survival time, the
        chance of losing more packets in a row than it bridges."""
        return float(outages([self.link])[0])

    @property
    def attempts(self) -> int:
        """How many fit into the deadline of every packet that finds no queue."""
        return time_budget(self.link).attempts

    @property
    def mean_delay_ms(self) -> float:
        return 1000 * self.mean_delay / self.link.use_rate

    @property
    def bandwidth_mhz(self) -> float:
        return SUBCARRIERS * self.link.resource_blocks * self.link.spacing / 1000

    @property
    def spectral_efficiency(self) -> float:
        """A packet's bits over the duration and bandwidth of one frame, in bit/s/Hz."""
        seconds = self.scenario.n / self.link.use_rate
        return self.scenario.k / (seconds * self.bandwidth_mhz * 1e6)

    @property
    def bits_per_element(self) -> float:
        """A packet's bits over the resource elements of one frame that carry data."""
        elements = SUBCARRIERS * self.link.resource_blocks * self.link.symbols
        return self.scenario.k / (elements * self.scenario.blocklength / self.scenario.n)

    def texts(self, units: Units | None = None) -> dict[str, str]:
        own = {name: f"{getattr(self, name):.6g}" for name in _NR_FIELDS if name != "mean_delay_ms"}
        own["outage"] = result_text("delay_violation", self.outage, self.scenario)
        return own | super().texts(units or Units(self.link.use_rate))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {name: for_json(getattr(self, name)) for name in _NR_FIELDS}


_NR_FIELDS = ("outage", "attempts", "mean_delay_ms", "bandwidth_mhz", "spectral_efficiency")


@overload
def evaluate(scenario: NrLink) -> NrResult: ...
@overload
def evaluate(scenario: Scenario) -> Result: ...
def evaluate(scenario: Scenario | NrLink) -> Result:
    """The delay and peak-age results of a scenario.

    Returns:
        A `Result`, whose fields are computed as they are read. For an `NrLink` it also has
        `outage`, `attempts`, `mean_delay_ms`, `bandwidth_mhz` and `spectral_efficiency`.

    >>> f"{evaluate(Scenario(snr_db=1, n=91, k=30, deadline=300)).delay_violation:.2e}"
    '6.56e-05'
    """
    return NrResult(scenario) if isinstance(scenario, NrLink) else Result(check_scenario(scenario))


def resolution(scenario: Scenario) -> float:
    """The smallest probability that the scenario's methods resolve."""
    return scheme_of(scenario).resolution(scenario)
