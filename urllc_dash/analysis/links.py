"""Many scenarios as columns, so that whole curves go through the queueing code at once."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from urllc_dash.arrays import Bools, Floats, Ints
from urllc_dash.channel.arq import arq_law
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.channel.law import ServiceLaw
from urllc_dash.channel.model import Channel
from urllc_dash.channel.vlsf import ThresholdDecoder, natural_threshold
from urllc_dash.queueing.delay import DelayKind, frames_in
from urllc_dash.scenario import Scenario

Metric = Literal["delay", "age"]
_CHUNK_NUMBERS = 1_500_000


class Options(NamedTuple):
    """What all rows of one batch must share."""

    vlsf: bool
    kind: DelayKind
    policy: str
    max_frames: int | None

    @classmethod
    def of(cls, link: Scenario) -> Self:
        kind: DelayKind = "bulk" if link.delay_of == "bulk" else "packet"
        kind = "async" if link.timing == "async" else kind
        return cls(link.scheme == "vlsf", kind, link.policy, link.max_frames)


@dataclass(frozen=True)
class Links:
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
        variants: dict[Options, int] = {}
        variant = [variants.setdefault(Options.of(link), len(variants)) for link in scenarios]
        decoders = np.full(len(scenarios), None)
        thresholds = np.full(len(scenarios), np.nan)
        law_frames = np.array([link.max_frames or 1 for link in scenarios], dtype=np.int64)
        shared: dict[ThresholdDecoder, ThresholdDecoder] = {}
        for row, link in enumerate(scenarios):
            if link.scheme == "vlsf":
                decoder = ThresholdDecoder(Channel.of(link), link.n, link.k, link.max_frames)
                decoders[row] = decoder = shared.setdefault(decoder, decoder)
                thresholds[row] = link.threshold or np.nan
                law_frames[row] = decoder.frames(link.threshold or natural_threshold(link.k))

        def column(name: str, kind: type) -> Any:
            return np.array([getattr(link, name) for link in scenarios], dtype=kind)

        return cls(
            variants=tuple(variants),
            variant=np.array(variant, dtype=np.int64),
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
            parts += decoders[start].outcomes(self.threshold[start:stop])
        return ServiceLaw.finite(parts, self.options.max_frames)


def _frame_errors(scenarios: Sequence[Scenario]) -> Floats:
    errors = np.full(len(scenarios), np.nan)
    curves: dict[tuple[Channel, int, str], list[int]] = defaultdict(list)
    for row, link in enumerate(scenarios):
        if link.scheme == "arq" and link.frame_error is not None:
            errors[row] = link.frame_error
        elif link.scheme == "arq":
            curves[Channel.of(link), link.k, link.bound].append(row)
    for (channel, k, bound), rows in curves.items():
        sizes, place = np.unique([scenarios[row].n for row in rows], return_inverse=True)
        errors[rows] = frame_errors(channel, k, sizes, bound)[place]
    return errors
