"""A plot as plain data. Plotly figures and every export are made from the same `Chart`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from urllc_dash.channel.bounds.kinds import Kind
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Bools, Floats

Look = Literal["strong", "line", "faint", "limit", "points", "current", "best", "heat"]
IN_LEGEND = ("strong", "line", "faint", "points")


@dataclass(frozen=True)
class Axis:
    """`low` and `high` are model values; times `factor` they are in `unit`. An axis of choices
    names its values 0, 1, … in `ticks`."""

    name: str
    title: str
    unit: str
    low: float
    high: float
    log: bool = False
    factor: float = 1
    ticks: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def is_probability(self) -> bool:
        return self.log and not self.unit

    @property
    def span(self) -> tuple[float, float]:
        return self.low * self.factor, self.high * self.factor

    def shares(self, values: Floats) -> Floats:
        """Where model values lie, from 0 at the low end to 1 at the high one."""
        if not self.log:
            return (values - self.low) / (self.high - self.low)
        return np.asarray(
            np.log(np.maximum(values, 1e-300) / self.low) / np.log(self.high / self.low)
        )


@dataclass(frozen=True)
class Series:
    """One curve or marker, in model values.

    `recipe` is a Python expression for `y`, in terms of `link` and `x`, to be run after `setup`.
    `varied` holds the fields that differ from `scenario` at each point. Values below `floor` are
    not resolved, and are left out wherever the series is shown. `pin` numbers a pin's series from
    1. A pin with a use rate of its own has factors for x and y in `scale`, beyond those of the
    axes. A row of a map lies at the height `level`. `link` holds the fields of the 5G link that
    `scenario` derives from, but for the one on the x axis.
    """

    name: str
    kind: Kind
    concept: str
    x: Floats
    y: Floats
    scenario: Scenario
    recipe: str
    varied: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    look: Look = "line"
    detail: str = ""
    dash: str = ""
    floor: float = 0
    setup: str = ""
    pin: int = 0
    scale: tuple[float, float] = (1, 1)
    level: float = 0
    link: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The name, and what kind of result the curve is."""
        return f"{self.name} ({self.detail or self.kind})"

    @property
    def resolved(self) -> Floats:
        return np.where(self.y >= self.floor, self.y, np.nan)


@dataclass(frozen=True)
class Rule:
    """A labelled level on the y axis."""

    value: float
    label: str


@dataclass(frozen=True)
class Shade:
    """A labelled stretch of the x axis."""

    start: float
    stop: float
    label: str


@dataclass
class Chart:
    """`bands` fill the space between a lower and an upper series. `caveat` says what is left
    out, and `note` why a plot shows little and what to change. A `remark`
    stands in a corner of the plot. On a map, "heat" series are rows
    of `z` values; with `passing`, those up to it and those above it get different hues."""

    title: str
    subtitle: str
    x: Axis
    y: Axis
    series: list[Series] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    shades: list[Shade] = field(default_factory=list)
    bands: list[tuple[Series, Series]] = field(default_factory=list)
    caveat: str = ""
    note: str = ""
    remark: str = ""
    z: Axis | None = None
    passing: float | None = None

    @property
    def rows(self) -> list[Series]:
        return [series for series in self.series if series.look == "heat"]

    def caption(self, marker: Series) -> str:
        """A marker's name. One that ends with its place on the x axis gets the unit too."""
        has_unit = marker.name[-1:].isdigit() and self.x.name != "n"
        return f"{marker.name} {self.x.unit.replace('channel ', '') * has_unit}".strip()

    def factors(self, series: Series) -> tuple[float, float]:
        """What turns the model values of `series` into the numbers shown."""
        values = self.z if self.z and series.look == "heat" else self.y
        return self.x.factor * series.scale[0], values.factor * series.scale[1]

    def shown(self, series: Series) -> tuple[Floats, Floats]:
        """The numbers that are plotted and exported."""
        across, up = self.factors(series)
        return series.x * across, series.resolved * up

    def without(self, labels: Collection[str]) -> "Chart":
        """The chart with the curves of these `labels` hidden, and their bands and optima too."""
        hidden = {(one.concept, one.kind) for one in self.series if one.label in labels}
        kept = [one for one in self.series if one.label not in labels]
        bare = hidden - {(one.concept, one.kind) for one in kept if one.look in IN_LEGEND}
        kept = [one for one in kept if (one.concept, one.kind) not in bare]
        bands = [band for band in self.bands if (band[0].concept, band[0].kind) not in bare]
        bands = [band for band in bands if not any(edge.label in labels for edge in band)]
        return replace(self, series=kept, bands=bands)

    def for_print(self) -> "Chart":
        """Away from the page and its list of pins, a pin goes by its name alone."""
        series = [
            replace(one, name=one.name.removeprefix(f"Pin {one.pin}: ")) for one in self.series
        ]
        return replace(self, series=series)

    def outline(self, lower: Series, upper: Series) -> list[tuple[float, float]]:
        """The corners of a band, in shown units; it runs off the plot where it is unresolved."""
        x = np.concatenate([lower.x, upper.x[::-1]]) * self.x.factor
        y = np.concatenate([lower.y, upper.y[::-1]])
        y = np.maximum(y, self.y.low / 1e3 if self.y.log else self.y.low) * self.y.factor
        return list(zip(x.tolist(), y.tolist(), strict=True))

    @property
    def has_pins(self) -> bool:
        return any(series.pin for series in self.series)

    def shade(self, x: Floats, where: Bools, label: str) -> None:
        """Shade each run of samples for which `where` holds, half-way to their neighbours."""
        middles = np.sqrt(x[1:] * x[:-1]) if self.x.log else (x[1:] + x[:-1]) / 2
        edges = np.concatenate([x[:1], middles, x[-1:]]).tolist()
        changes = np.flatnonzero(np.diff(where, prepend=False, append=False))
        self.shades += [Shade(edges[a], edges[b], label) for a, b in changes.reshape(-1, 2)]
