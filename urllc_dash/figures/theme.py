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
    "bound": Pen("#6b7280", "#a3abb9", "paired"),
    "simulation": Pen("#1c2433", "#e8ecf3"),
    "contour": Pen("#1c2433", "#e8ecf3"),
    "marker": Pen("#1c2433", "#ffffff"),
    "pin-1": Pen("#882255", "#e58fb8", "sparse"),
    "pin-2": Pen("#44aa99", "#7fe0d0", "longdashdot"),
    "pin-3": Pen("#3d3d3d", "#d0d0d0", "dashdotdot"),
    "pin-4": Pen("#332288", "#a99cf5", "paired"),
    # For curves that stand for no concept, such as the values of a study or several codes.
    "curve-1": Pen("#0072b2", "#56b4e9"),
    "curve-2": Pen("#d55e00", "#ff9552", "longdash"),
    "curve-3": Pen("#00875f", "#3fd0a4", "dashdot"),
    "curve-4": Pen("#b4538f", "#e79ac7", "dash"),
    "curve-5": Pen("#a87b00", "#eecc66", "dot"),
    "curve-6": Pen("#1c2433", "#e8ecf3", "longdashdot"),
    "curve-7": Pen("#5b45b8", "#ad9dff", "dashdotdot"),
    "curve-8": Pen("#2a8c94", "#5fcbd3", "sparse"),
}
MOST_CURVES = sum(concept.startswith("curve-") for concept in _PENS)
# Lengths on and off, in pixels. They are short, so that a legend's swatch shows a whole pattern.
DASHES = {
    "solid": (),
    "dot": (2, 3),
    "dash": (5, 3),
    "longdash": (9, 3),
    "dashdot": (7, 3, 2, 3),
    "longdashdot": (12, 3, 2, 3),
    "dashdotdot": (7, 2, 2, 2, 2, 2),
    "sparse": (4, 6),
    "paired": (3, 2, 3, 7),
}
WIDTHS = {"strong": 2.75, "line": 1.5, "faint": 0.9, "limit": 0.5}


def pen_of(concept: str) -> Pen:
    """Schemes and policies bring their own."""
    return _PENS.get(concept) or (SCHEMES if concept in SCHEMES else POLICIES)[concept].pen


@dataclass(frozen=True)
class Theme:
    """`large` is for a projector: big type and thick lines. `room` is the least width and height
    that the plot has within its axes, in pixels over the zoom."""

    dark: bool = False
    large: bool = False
    room: tuple[float, float] = (560, 300)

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
    def verdicts(self) -> tuple[str, str, str, str]:
        """Far within a target, just within, just beyond and far beyond. The edge between the
        two middle ones is also one of lightness."""
        if self.dark:
            return "#2f8fc9", "#256a99", "#3a2a22", "#6e3514"
        return "#3f8fc4", "#7db9e0", "#fff1e4", "#f3b683"

    @property
    def zoom(self) -> float:
        return 2.0 if self.large else 1.0

    def colour(self, series: Series) -> str:
        pen = pen_of(series.concept)
        return self.pick(pen.light, pen.dark)


def dash_pattern(series: Series, zoom: float = 1) -> str:
    """The dash as Plotly reads it."""
    return ",".join(f"{length * zoom:g}px" for length in DASHES[dash_of(series)]) or "solid"


def dash_of(series: Series) -> str:
    """The stressed curve is solid; the others differ by dash as well as by colour."""
    return series.dash or ("solid" if series.look == "strong" else pen_of(series.concept).dash)
