"""What a plot is: its chart, its axes, its readouts and the page that explains it."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import ClassVar

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import Wanted
from urllc_dash.figures.drawing import Drawing
from urllc_dash.scenario.parts import Part, Registry
from urllc_dash.support.notation import quoted


class Plot(Part):
    """A plot of one scenario, for the page, for lessons and for `figure`.

    Its curves come from the drawing's cache, keyed by the fields that their outputs depend on.

    Attributes:
        x_fields: the fields that it can have on its x axis, the usual one first.
        outputs: the results that go with it as numbers.
        method: the name of its page in `methods/`.
    """

    x_fields: ClassVar[tuple[str, ...]]
    outputs: ClassVar[tuple[str, ...]]
    method: ClassVar[str]

    @abstractmethod
    def chart(self, draw: Drawing, x: str) -> Chart: ...

    def dear_curves(self, draw: Drawing, x: str) -> Iterable[Wanted]:
        """Those of the chart's curves that a server may do well to begin early."""
        return ()


PLOTS: Registry[Plot] = Registry("plot")


def x_field(plot: str, x: str | None) -> str:
    """The x axis of a plot, once both have been checked."""
    if plot not in PLOTS:
        raise ValueError(f"plot must be one of {', '.join(PLOTS)}, not {quoted(plot)}")
    if x is not None and x not in PLOTS[plot].x_fields:
        allowed = ", ".join(PLOTS[plot].x_fields)
        raise ValueError(f"x must be one of {allowed} for plot={plot}, not {quoted(x)}")
    return x or PLOTS[plot].x_fields[0]


def chart(draw: Drawing, plot: str, x: str | None = None) -> Chart:
    field = x_field(plot, x)
    return PLOTS[plot].chart(draw, field)


@cache
def method_text(method: str) -> str:
    """How a plot is computed, as Markdown with formulas."""
    return files(__package__).joinpath("methods", f"{method}.md").read_text(encoding="utf-8")
