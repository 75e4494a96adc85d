"""Placing a plot's labels so that none leaves the plot or covers another.

The server does not know a plot's size, but it knows the least that it can be. Labels that fit
there also fit a larger plot, whose points only move apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from urllc_dash.figures.theme import Theme
from urllc_dash.support.arrays import Floats

TYPE_SIZE = 11
# Pixels: a letter of the widest of the usual typefaces, on average, and a line with its padding.
_LETTER, _LINE = 6.3, 15
_ANCHORS = {"left": 0.0, "bottom": 0.0, "center": 0.5, "middle": 0.5, "right": 1.0, "top": 1.0}


class Place(NamedTuple):
    """A point as shares of the plot, the label's corner there, and its shift in pixels."""

    x: float
    y: float
    xanchor: str = "center"
    yanchor: str = "middle"
    xshift: float = 0
    yshift: float = 0
    upright: bool = False


class _Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def meets(self, other: "_Box") -> bool:
        apart = self.right <= other.left or other.right <= self.left
        return not (apart or self.top <= other.bottom or other.top <= self.bottom)


@dataclass
class Labeller:
    """`curve` holds points, as rows of shares of the plot, that labels should not cover, each
    with its weight in a third column."""

    theme: Theme
    curve: Floats
    _taken: list[_Box] = field(default_factory=list)

    def fits_across(self, text: str, share: float) -> bool:
        return len(text) * _LETTER <= share * self.theme.room[0]

    def choose(self, text: str, places: Iterable[Place]) -> Place | None:
        """Of the free places, the first that covers the least of the curves."""
        width, height = self.theme.room
        free: list[tuple[float, int, Place, _Box]] = []
        for place in places:
            box = self._box(text, place)
            inside = box.left >= 0 and box.bottom >= 0 and box.right <= width and box.top <= height
            if inside and not any(map(box.meets, self._taken)):
                free.append((covered := self._covered(box), len(free), place, box))
                if not covered:
                    break
        if not free:
            return None
        *_, place, box = min(free)
        self._taken.append(box)
        return place

    def _box(self, text: str, place: Place) -> _Box:
        size = (len(text) * _LETTER + 2, _LINE)[:: -1 if place.upright else 1]
        left = place.x * self.theme.room[0] + place.xshift - _ANCHORS[place.xanchor] * size[0]
        bottom = place.y * self.theme.room[1] + place.yshift - _ANCHORS[place.yanchor] * size[1]
        return _Box(left, left + size[0], bottom, bottom + size[1])

    def _covered(self, box: _Box) -> float:
        x, y, weight = (self.curve * (*self.theme.room, 1)).T
        return float(weight @ ((box.left < x) & (x < box.right) & (box.bottom < y) & (y < box.top)))

    def annotation(self, text: str, colour: str, place: Place) -> dict[str, Any]:
        """Without its x and y, which the caller gives on the axes or on the paper."""
        zoom = self.theme.zoom
        return {
            "text": text,
            "showarrow": False,
            "font": {"size": TYPE_SIZE * zoom, "color": colour},
            "borderpad": 0,
            "xanchor": place.xanchor,
            "yanchor": place.yanchor,
            "xshift": place.xshift * zoom,
            "yshift": place.yshift * zoom,
            "textangle": -90 * place.upright,
        }
