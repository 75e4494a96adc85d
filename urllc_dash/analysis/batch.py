"""Many scenarios as columns, so that whole curves go through the queueing code at once."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from urllc_dash.channel import channel_of
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.queueing.delay import DelayKind, frames_in
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parameters import FADING_FIELDS
from urllc_dash.scheme.arq import arq_law
from urllc_dash.scheme.threshold_decoding.decoder import ThresholdDecoder
from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Bools, Floats, Ints

Metric = Literal["delay", "age"]
_CHUNK_NUMBERS = 1_500_000
_CHANNEL = ("snr_db", "channel", *FADING_FIELDS)


class Options(NamedTuple):
    """What all rows of one batch must share."""

    vlsf: bool
    kind: DelayKind
    policy: str
    max_frames: int | None
    rough: bool = False

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        kind: DelayKind = "bulk" if scenario.delay_of == "bulk" else "packet"
        kind = "async" if scenario.timing == "async" else kind
        return cls(scenario.scheme == "vlsf", kind, scenario.policy, scenario.max_frames)


@dataclass(frozen=True)
class Batch:
    """One row per scenario. NaN marks a frame error under VLSF, and a threshold not chosen."""

    variants: tuple[Options, ...]
    variant: Ints
    n: Ints
    rate: Floats
    deadline: Ints
    age_limit: Ints
    target: Floats
    frame_error: Floats
    threshold: Floats
    decoder: NDArray[Any]
    law_frames: Ints

    @classmethod
    def of(cls, scenarios: Sequence[Scenario]) -> Self:
        alike = _group(scenarios, "scheme", "timing", "delay_of", "policy", "max_frames")
        variant = np.zeros(len(scenarios), dtype=np.int64)
        for number, rows in enumerate(alike):
            variant[rows] = number
        decoders = np.full(len(scenarios), None)
        thresholds = np.full(len(scenarios), np.nan)
        law_frames = np.array([scenario.max_frames or 1 for scenario in scenarios], dtype=np.int64)
        if any(scenarios[rows[0]].scheme == "vlsf" for rows in alike):
            for rows in _group(scenarios, *_CHANNEL, "scheme", "n", "k", "max_frames"):
                if (scenario := scenarios[rows[0]]).scheme == "vlsf":
                    decoder = ThresholdDecoder(
                        channel_of(scenario), scenario.n, scenario.k, scenario.max_frames
                    )
                    decoders[rows] = decoder
                    thresholds[rows] = chosen = [scenarios[row].threshold or np.nan for row in rows]
                    law_frames[rows] = [decoder.frames(threshold) for threshold in chosen]

        def column(name: str, kind: type) -> Any:
            return np.fromiter(map(attrgetter(name), scenarios), kind, len(scenarios))

        return cls(
            variants=tuple(Options.of(scenarios[rows[0]]) for rows in alike),
            variant=variant,
            n=column("n", np.int64),
            rate=column("arrival_rate", float),
            deadline=column("deadline", np.int64),
            age_limit=column("age_limit", np.int64),
            target=column("target", float),
            frame_error=_frame_errors(scenarios),
            threshold=thresholds,
            decoder=decoders,
            law_frames=law_frames,
        )

    def __len__(self) -> int:
        return len(self.n)

    def __getitem__(self, rows: Ints | Bools) -> Self:
        columns = {name: value[rows] for name, value in vars(self).items() if name != "variants"}
        return type(self)(self.variants, **columns)

    def replace(self, **columns: Any) -> Self:
        return dataclasses.replace(self, **columns)

    def for_search(self) -> Self:
        """The same links, without refinements that cannot change which threshold is best."""
        return self.replace(variants=tuple(one._replace(rough=True) for one in self.variants))

    @property
    def undecided(self) -> Bools:
        """The rows that ask for the best threshold."""
        return np.asarray(np.isnan(self.frame_error) & np.isnan(self.threshold))

    @property
    def options(self) -> Options:
        """The options of a batch from `map`."""
        return self.variants[int(self.variant[0])]

    def map(
        self, compute: Callable[[Self, ServiceLaw], Any], metric: Metric, outputs: int = 1
    ) -> Floats:
        """`compute(batch, its laws)` over batches of like rows, as shape (outputs, rows).

        Rows of a batch share their options and have about as many frames in their time limit,
        and a batch is small enough to keep memory bounded.
        """
        frames = frames_in(self.deadline if metric == "delay" else self.age_limit, self.n)
        size_class = np.log2(np.maximum(frames, 4) - 1).astype(np.int64) // 2
        group = self.variant * 16 + size_class
        results = np.empty((outputs, len(self)))
        for label in np.unique(group):
            rows = np.flatnonzero(group == label)
            width = min(frames[rows].max(), 50) if metric == "delay" else 10
            if metric == "delay" and self.variants[label // 16].kind == "async":
                width = self.n[rows].max()
            numbers = frames[rows].max() * width + 4 * self.law_frames[rows].max()
            chunk = max(1, _CHUNK_NUMBERS // int(numbers))
            for start in range(0, len(rows), chunk):
                batch = self[part := rows[start : start + chunk]]
                results[:, part] = compute(batch, batch._law())
        return results

    def _law(self) -> ServiceLaw:
        if not self.options.vlsf:
            return arq_law(self.frame_error, self.options.max_frames)
        decoders = self.decoder.tolist()
        starts = [i for i, one in enumerate(decoders) if i == 0 or one is not decoders[i - 1]]
        parts = []
        for start, stop in zip(starts, [*starts[1:], len(decoders)], strict=True):
            parts += decoders[start].outcomes(self.threshold[start:stop], rough=self.options.rough)
        return ServiceLaw.finite(parts, self.options.max_frames)


def _group(scenarios: Sequence[Scenario], *fields: str) -> list[list[int]]:
    """The rows that agree in `fields`."""
    groups: dict[Any, list[int]] = defaultdict(list)
    for row, key in enumerate(map(attrgetter(*fields), scenarios)):
        groups[key].append(row)
    return list(groups.values())


def _frame_errors(scenarios: Sequence[Scenario]) -> Floats:
    errors = np.full(len(scenarios), np.nan)
    for rows in _group(scenarios, *_CHANNEL, "scheme", "k", "bound", "frame_error"):
        if (scenario := scenarios[rows[0]]).scheme == "arq" and scenario.frame_error is not None:
            errors[rows] = scenario.frame_error
        elif scenario.scheme == "arq":
            sizes = [scenarios[row].n for row in rows]
            errors[rows] = frame_errors(channel_of(scenario), scenario.k, sizes, scenario.bound)
    return errors
