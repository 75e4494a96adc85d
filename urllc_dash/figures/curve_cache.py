"""Where charts get their numbers: one curve at a time, each keyed by what it depends on."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from cachetools import LRUCache

from urllc_dash.analysis.curves import Curves
from urllc_dash.analysis.update_loss import UpdateLoss
from urllc_dash.protocol.feedback import Feedback
from urllc_dash.queueing.delay import DelayParts
from urllc_dash.scenario.definition import Scenario, unused_fields
from urllc_dash.scenario.lists import variants
from urllc_dash.support.arrays import Floats

T = TypeVar("T")
Varied = Mapping[str, tuple[float, ...]]
Outputs = dict[str, Floats | None]


class Wanted(NamedTuple):
    """The arguments of `CurveCache.curve`."""

    scenario: Scenario
    varied: Varied
    output: str

    @property
    def together_with(self) -> tuple[str, ...]:
        """The outputs of its computation."""
        return _GROUP_OF[self.output].outputs


class _Group(NamedTuple):
    """Outputs that come out of one computation, and the fields that cannot change them."""

    outputs: tuple[str, ...]
    ignores: tuple[str, ...]


_DELAY_IGNORES = ("age_limit", "policy", "target")
_AGE_IGNORES = ("deadline", "timing", "delay_of", "retransmit", "target")
_RATE_IGNORES = ("age_limit", "policy", "arrival_rate")
_AFTER_THE_CHANNEL = (
    *(*_DELAY_IGNORES, *_AGE_IGNORES, *Feedback._fields),
    *("arrival_rate", "traffic", "burst", "users", "feedback_delay", "processing_time"),
)
_GROUPS = (
    _Group(("frame_error",), _AFTER_THE_CHANNEL),
    _Group(
        ("delay_violation", "delay_tail", "undetected_error", "erasure", "given_up",
         "lost_to_feedback", "threshold", "load", "mean_frames"),
        _DELAY_IGNORES,
    ),
    _Group(("mean_delay", *(f"mean_{part}" for part in DelayParts._fields)), _DELAY_IGNORES),
    _Group(("saddlepoint", "network_calculus"), _DELAY_IGNORES),
    _Group(("age_violation", "age_tail", "age_threshold", *UpdateLoss._fields), _AGE_IGNORES),
    _Group(("mean_peak_age",), _AGE_IGNORES),
    _Group(("max_throughput",), _RATE_IGNORES),
    _Group(("network_calculus_throughput",), _RATE_IGNORES),
)  # fmt: skip
_GROUP_OF = {output: group for group in _GROUPS for output in group.outputs}
OUTPUTS = tuple(_GROUP_OF)
_CURVES_KEPT = 4


class CurveCache:
    """Computes each thing once. The server's subclass also shares it between requests."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}
        # The groups of one curve share its scenarios and their tables.
        self._recent: LRUCache[Hashable, Curves] = LRUCache(_CURVES_KEPT)

    def remember(self, key: Hashable, compute: Callable[[], T], *, headline: bool = False) -> T:
        """`compute()`, which must depend only on `key`, a nest of tuples of plain scalars.

        A `headline` result is one that a view cannot do without.
        """
        if key not in self._known:
            self._known[key] = self._fetch(key, compute, headline)
        return self._known[key]

    def _fetch(self, key: Hashable, compute: Callable[[], T], headline: bool) -> T:
        return compute()

    def curve(self, scenario: Scenario, varied: Varied, output: str) -> Floats | None:
        """`output` with the fields in `varied` running through their values together."""
        compute = partial(self.outputs, scenario, varied, _GROUP_OF[output].outputs)
        key = curve_key(scenario, varied, output)
        return self.remember(key, compute, headline=not varied)[output]

    def outputs(self, scenario: Scenario, varied: Varied, names: tuple[str, ...]) -> Outputs:
        """The work behind `curve`."""
        curves = self._curves(scenario, varied)
        return {name: getattr(curves, name) for name in names}

    def _curves(self, scenario: Scenario, varied: Varied) -> Curves:
        if (key := (scenario, tuple(varied.items()))) not in self._recent:
            self._recent[key] = Curves(_points(scenario, varied))
        return self._recent[key]

    def value(self, scenario: Scenario, output: str) -> Any:
        """`output` at `scenario` itself: a float, or None where it does not apply."""
        values = self.curve(scenario, {}, output)
        return None if values is None else float(values[0])


def _points(scenario: Scenario, varied: Varied) -> Iterable[Scenario]:
    if len(varied) == 1:
        return variants(scenario, *next(iter(varied.items())))
    points = zip(*varied.values(), strict=True) if varied else [()]
    return (scenario.replace(**dict(zip(varied, point, strict=True))) for point in points)


def curve_key(scenario: Scenario, varied: Varied, output: str) -> Hashable:
    group = _GROUP_OF[output]
    return group.outputs, scenario_key(scenario, *group.ignores, *varied), tuple(varied.items())


@lru_cache(256)  # one reply asks for the same few keys a hundred times
def scenario_key(scenario: Scenario, *ignored: str) -> tuple[tuple[str, Any], ...]:
    """The fields of `scenario`, without `ignored` and those that its parts do not use."""
    left_out = {*ignored, *unused_fields(scenario)}
    return tuple(item for item in vars(scenario).items() if item[0] not in left_out)


def ignored_by(output: str) -> tuple[str, ...]:
    """The fields that cannot change `output`."""
    return _GROUP_OF[output].ignores
