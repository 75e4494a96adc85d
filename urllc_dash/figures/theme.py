"""One colour and one dash per concept, everywhere. Hues follow Okabe and Ito, and Paul Tol."""

from dataclasses import dataclass

from urllc_dash.figures.chart import Series
from urllc_dash.queueing import POLICIES
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme import SCHEMES

_PENS = {
    "calculus": Pen("#b4538f", "#e79ac7", "dash"),
    "saddlepoint": Pen("#00875f", "#3fd0a4", "dot"),
    "late": Pen("#2a8c94", "#5fcbd3", "dash"),
    "wrong": Pen("#aa3377", "#f08bc0", "dot"),
    "erased": Pen("#77702b", "#c9c06a", "dashdot"),
    "code": Pen("#1c2433", "#e8ecf3"),
    "simulation": Pen("#1c2433", "#e8ecf3"),
    "contour": Pen("#d55e00", "#ff9552"),
    "marker": Pen("#1c2433", "#ffffff"),
    "level-1": Pen("#4aa3d8", "#a8dcff"),
    "level-2": Pen("#0072b2", "#56b4e9"),
    "level-3": Pen("#08335c", "#3b7fd0"),
    "pin-1": Pen("#6b7280", "#a3abb9"),
    "pin-2": Pen("#6b7280", "#a3abb9", "dash"),
    "pin-3": Pen("#6b7280", "#a3abb9", "dot"),
    "pin-4": Pen("#6b7280", "#a3abb9", "longdashdot"),
}
WIDTHS = {"strong": 2.75, "line": 1.5, "faint": 0.9, "limit": 0.5}


def pen_of(concept: str) -> Pen:
    """Schemes and policies bring their own."""
    return _PENS.get(concept) or (SCHEMES if concept in SCHEMES else POLICIES)[concept].pen


@dataclass(frozen=True)
class Theme:
    """`large` is for a projector: big type and thick lines."""

    dark: bool = False
    large: bool = False

    def pick(self, light: str, dark: str) -> str:
        return dark if self.dark else light

    @property
    def ink(self) -> str:
        return self.pick("#1c2433", "#e8ecf3")

    @property
    def muted(self) -> str:
        return self.pick("#566074", "#a7b0c0")

    @property
    def grid(self) -> str:
        return self.pick("#e9ecf1", "#2a3240")

    @property
    def paper(self) -> str:
        return self.pick("#ffffff", "#1a202b")

    @property
    def heat(self) -> tuple[str, ...]:
        """From safe to certain violation."""
        if self.dark:
            return "#0f1722", "#17395a", "#2a6d9e", "#8fc3e6"
        return "#f7fbff", "#c9def0", "#77aed6", "#27588a"

    @property
    def zoom(self) -> float:
        return 2.0 if self.large else 1.0

    def colour(self, series: Series) -> str:
        pen = pen_of(series.concept)
        return self.pick(pen.light, pen.dark)


def dash_of(series: Series) -> str:
    """The stressed curve is solid; the others differ by dash as well as by colour."""
    return series.dash or ("solid" if series.look == "strong" else pen_of(series.concept).dash)
