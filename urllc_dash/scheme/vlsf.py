"""VLSF: frames accumulate until a codeword's information density reaches the threshold γ."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from urllc_dash.channel import channel_of
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import DEFAULTS
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parts import Conflict, Pen, conflict, not_covered
from urllc_dash.scheme.base import (
    SCHEMES,
    Calibration,
    Decoders,
    Reception,
    Scheme,
    rows_on_one_channel,
)
from urllc_dash.scheme.threshold_decoding.decoder import (
    ThresholdDecoder,
    natural_threshold,
    outcomes,
    shortest_blocklength,
)
from urllc_dash.scheme.threshold_decoding.sampler import decode, decoding_work, largest_error_term
from urllc_dash.service.law import ServiceLaw, Stops
from urllc_dash.support.arrays import Bools, Floats, Ints

_RESOLUTION = 1e-12
_NATURE = Nature("bound", "bound", "Upper bound: exact queue on threshold decoding.")


@dataclass(frozen=True)
class ThresholdDecoders(Decoders):
    """`thresholds` is NaN in the rows whose best threshold has yet to be found.

    Each row has the one of the `distinct` decoders that `which` names. `rough` skips
    refinements that cannot change which threshold is best.
    """

    distinct: tuple[ThresholdDecoder, ...]
    which: Ints
    thresholds: Floats
    frames: Ints
    rough: bool = False

    @property
    def threshold(self) -> Floats:
        return self.thresholds

    @property
    def undecided(self) -> Bools:
        return np.isnan(self.thresholds)

    @property
    def candidates(self) -> Floats:
        """Each row's thresholds among which the best is sought, rising; the last may repeat."""
        used, place = np.unique(self.which, return_inverse=True)
        grids = [self.distinct[i].candidates for i in used.tolist()]
        index = np.arange(max(map(len, grids)))
        return np.array([grid.take(index, mode="clip") for grid in grids])[place]

    @property
    def natural(self) -> Floats:
        """ln M: below it errors are common, and each nat above it makes them e times rarer."""
        return np.array([natural_threshold(self.distinct[i].k) for i in self.which.tolist()])

    @property
    def round_frames(self) -> Ints:
        return self.frames

    @property
    def restart(self) -> Floats:
        return np.zeros(len(self.which))

    def at(self, thresholds: Floats, *, rough: bool = False) -> Self:
        return dataclasses.replace(self, thresholds=thresholds, rough=rough)

    def law(self) -> ServiceLaw:
        stop, wrong = outcomes(self.distinct, self.which, self.thresholds, rough=self.rough)
        return ServiceLaw(stop, wrong, self.restart)


def _decoder(scenario: Scenario) -> ThresholdDecoder:
    channel = channel_of(scenario)
    return ThresholdDecoder(channel, scenario.blocklength, scenario.k, scenario.max_frames)


class Vlsf(Scheme):
    """Its calibration is the threshold of the delay queue and that of the age queue."""

    name = "vlsf"
    label = "VLSF"
    summary = "Variable-length stop feedback: the receiver gathers evidence until it is sure."
    pen = Pen("#d55e00", "#ff9552", "longdash")
    fields = ("threshold",)
    can_be_wrong = True
    costly = True

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.bound != DEFAULTS["bound"]:
            return not_covered(scenario, "bound", "scheme", "it bounds a frame error")
        if scenario.pilots:
            return not_covered(scenario, "pilots", "scheme", "the channel must be known")
        least = shortest_blocklength(channel_of(scenario), scenario.k, scenario.threshold)
        if scenario.blocklength < least:
            size = "threshold" if scenario.threshold else "k"
            template = (
                f"{{n}} must be at least {least + scenario.overhead} for {{scheme}} with "
                f"{{{size}}} and {{snr_db}}: a packet would need too many frames to compute"
            )
            return conflict(scenario, template, "n", "snr_db", size, "scheme")
        return None

    def shortest_blocklength(self, scenario: Scenario) -> int:
        return shortest_blocklength(channel_of(scenario), scenario.k, scenario.threshold)

    def may_have_caveats(self, scenario: Scenario) -> bool:
        return not _decoder(scenario).always_assured

    def caveat(self, scenario: Scenario, threshold: float | None) -> str:
        return _decoder(scenario).doubt(threshold) if threshold else ""

    def adopt(self, scenario: Scenario) -> Scenario:
        return scenario.replace(scheme=self.name, bound=DEFAULTS["bound"])

    def resolution(self, scenario: Scenario) -> float:
        return max(super().resolution(scenario), _RESOLUTION)

    def nature(self, scenario: Scenario) -> Nature:
        return _NATURE

    def decoders(self, scenarios: Sequence[Scenario]) -> ThresholdDecoders:
        groups = rows_on_one_channel(scenarios, "n", "overhead", "k", "max_frames")
        distinct = tuple(_decoder(scenarios[rows[0]]) for rows in groups)
        thresholds = [scenario.threshold or np.nan for scenario in scenarios]
        which, frames = np.empty((2, len(scenarios)), np.int64)
        for number, (rows, decoder) in enumerate(zip(groups, distinct, strict=True)):
            which[rows] = number
            frames[rows] = [decoder.table_for(thresholds[row]).frames for row in rows]
        return ThresholdDecoders(distinct, which, np.array(thresholds), frames)

    def calibration(self, scenario: Scenario, exact: Any) -> Calibration:
        if scenario.threshold:
            return scenario.threshold, scenario.threshold
        return exact.threshold, exact.age_threshold

    def check_calibration(self, numbers: Sequence[float]) -> Calibration:
        for_delay, for_age = map(PARAMETERS["threshold"].check, numbers)
        return for_delay, for_age

    def stop_level(self, calibration: Calibration, metric: str) -> float:
        return calibration[metric != "delay"]

    def draw(
        self, rng: np.random.Generator, scenario: Scenario, calibration: Calibration, packets: int
    ) -> tuple[Stops, Stops]:
        for_delay, for_age = decode(rng, scenario, calibration, packets)
        return for_delay, for_age

    def receive(
        self,
        rng_of_frame: Callable[[int], np.random.Generator],
        scenario: Scenario,
        calibration: Calibration,
        metric: str,
    ) -> Iterator[Reception]:
        channel, uses, gathered = channel_of(scenario), scenario.blocklength, 0.0
        for frame in itertools.count():
            sent, _ = channel.draw_densities(rng_of_frame(frame), uses, 1)
            path = np.append(0.0, sent[0].cumsum(dtype=float))[:: sent.shape[1] // uses] + gathered
            gathered = path[-1]
            yield Reception(gathered >= self.stop_level(calibration, metric), path)

    def error_unit(self, scenario: Scenario, calibration: Calibration, metric: str) -> float:
        return largest_error_term(scenario, self.stop_level(calibration, metric))

    def draw_work(self, scenario: Scenario, calibration: Calibration) -> float:
        return decoding_work(scenario, calibration)


VLSF = SCHEMES.add(Vlsf())
