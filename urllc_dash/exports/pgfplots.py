"""A chart as a stand-alone LaTeX document that uses pgfplots, and compiles with pdflatex."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import cycle

import numpy as np

from urllc_dash.figures.chart import IN_LEGEND, Axis, Chart, Series
from urllc_dash.figures.heatmap import colour_span, colour_stops, colour_values
from urllc_dash.figures.theme import DASHES, WIDTHS, Theme, dash_of, pen_of
from urllc_dash.support.arrays import Floats
from urllc_dash.version import __version__

_ESCAPES = {letter: "\\" + letter for letter in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "…": r"\ldots{}",
    "≈": r"$\approx$",
    "–": "--",
    "—": "---",
    "’": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "µ": r"$\mu$",
    "λ": r"$\lambda$",
    "∞": r"$\infty$",
    "“": "``",
    "”": "''",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_RAISED = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_MARKS = {
    "points": "mark=o, mark size=1.5pt",
    "current": "mark=*",
    "best": "mark=diamond, mark size=4pt",
}


# Of the legend's letters, about so many go side by side under a wide plot and under a column.
_LEGEND_LETTERS = {False: 76, True: 46}
_COLOUR_STEPS = 200
_SHADES = 30


def tex(text: str) -> str:
    r"""Text that LaTeX prints as it is. What pdflatex has no glyph for shows its code point.

    >>> print(tex("50% γ <b> 10⁻³"))
    50\% $\gamma$ \textless{}b\textgreater{} 10$^{-3}$
    """
    parts = _RAISED.split(text)
    parts[::2] = ("".join(map(_letter, part)) for part in parts[::2])
    parts[1::2] = (
        f"$^{{{unicodedata.normalize('NFKC', part).replace('−', '-')}}}$" for part in parts[1::2]
    )
    return "".join(parts)


def _letter(letter: str) -> str:
    if letter in _ESCAPES or (letter.isascii() and letter.isprintable()):
        return _ESCAPES.get(letter, letter)
    if "α" <= letter <= "ω" and letter not in "ος":
        return f"$\\{unicodedata.name(letter).split()[-1].lower()}$"
    parts = unicodedata.normalize("NFD", letter)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"[U+{ord(letter):04X}]"


def pgfplots_document(chart: Chart, *, column: bool = False) -> str:
    """With `column`, the figure fits one column of a journal, and its caption is its title."""
    chart = chart.for_print()
    concepts = dict.fromkeys(s.concept for s in [*chart.series, *(band[1] for band in chart.bands)])
    longest = max((len(one.label) for one in chart.series if one.look in IN_LEGEND), default=0)
    columns = 1 if 2 * longest > _LEGEND_LETTERS[column] else 2
    width = (8.6 if column else 12) - (1.7 if column else 1) * bool(chart.z)
    size = "height=6.2cm, font=\\footnotesize" if column else "height=7.5cm"
    title = "" if column else f"title={{{tex(chart.title)}}}, "
    small = r"\scriptsize" if column else r"\footnotesize"
    options = [
        f"width={width:g}cm, {size}, grid=major, grid style={{black!8}}, unbounded coords=jump",
        f"{title}clip mode=individual, scaled ticks=false",
        f"legend cell align=left, legend columns={columns}, legend style={{column sep=4pt}}",
        f"legend style={{at={{(0.45,-0.21)}}, anchor=north, draw=none, font={small}}}",
        _axis("x", chart.x),
        _axis("y", chart.y),
    ]
    body = _heat(chart, chart.z, options) if chart.z else []
    for shade in chart.shades:
        corners = [
            (x * chart.x.factor, y)
            for x, y in zip((shade.start, shade.stop), chart.y.span, strict=True)
        ]
        box = " rectangle ".join(f"(axis cs:{x:.6g},{y:.6g})" for x, y in corners)
        label = rf"node[midway, rotate=90, font=\scriptsize, text=black!60] {{{tex(shade.label)}}}"
        body.append(rf"\fill[black, fill opacity=0.06, text opacity=1] {box} {label};")
    for lower, upper in chart.bands:
        style = f"draw=none, fill={upper.concept}, fill opacity=0.16, forget plot"
        body.append(_plot(style, chart.outline(lower, upper)))
    for rule in chart.rules:
        if chart.y.low <= rule.value <= chart.y.high:
            label = rf" node[above left, font=\scriptsize] {{{tex(rule.label)}}}"
            points = [(x, rule.value * chart.y.factor) for x in chart.x.span]
            body.append(_plot("black!60, dashed, forget plot", points, label))
    body += [_series(chart, series) for series in chart.series if series.look != "heat"]
    lines = [
        f"% Made by urllc-dash {__version__}. Compile with pdflatex, or copy the tikzpicture.",
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{pgfplots}",
        r"\pgfplotsset{compat=1.16}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent\begin{tikzpicture}",
        *(
            rf"\definecolor{{{name}}}{{HTML}}{{{pen_of(name).light[1:].upper()}}}"
            for name in concepts
        ),
        "\\begin{axis}[\n  " + ",\n  ".join(options) + "]",
        *body,
        r"\end{axis}",
        r"\end{tikzpicture}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _axis(name: str, axis: Axis) -> str:
    low, high = axis.span
    style = (
        f"{name}mode=log"
        if axis.log
        else f"{name}ticklabel style={{/pgf/number format/fixed, /pgf/number format/precision=5}}"
    )
    if axis.ticks:
        labels = ",".join(f"{{{tex(tick)}}}" for tick in axis.ticks)
        style = f"{name}tick={{0,...,{len(axis.ticks) - 1}}}, {name}ticklabels={{{labels}}}"
    return f"{name}label={{{tex(axis.label)}}}, {name}min={low:.6g}, {name}max={high:.6g}, {style}"


def _plot(style: str, points: Iterable[tuple[float, float]], after: str = "") -> str:
    coordinates = "\n".join(f"  ({x:.9g},{y:.9g})" for x, y in points)
    return f"\\addplot[{style}] coordinates {{\n{coordinates}\n}}{after};"


def _series(chart: Chart, series: Series) -> str:
    x, y = chart.shown(series)
    if chart.y.log:
        # Far off the plot, coordinates overflow TeX's dimensions.
        y = np.where(y > chart.y.low * 1e-9, y, np.nan)
    y = np.where(np.isfinite(y), y, np.nan)
    visible = (y >= chart.y.span[0]) & (x <= chart.x.span[1])
    if series.look in _MARKS:
        style = f"only marks, {_MARKS[series.look]}"
    else:
        style = f"line width={WIDTHS[series.look] / 2}pt, {_dash(series)}"
    if not visible.any():
        return f"% Not on the plot: {tex(series.label)}"
    style, points = f"color={series.concept}, {style}", zip(x.tolist(), y.tolist(), strict=True)
    if series.look not in IN_LEGEND:
        return f"% {tex(series.label)}\n" + _plot(f"{style}, forget plot", points)
    return f"{_plot(style, points)}\n\\addlegendentry{{{{{tex(series.label)}}}}}"


def _dash(series: Series) -> str:
    lengths = zip(cycle(("on", "off")), DASHES[dash_of(series)])
    pattern = " ".join(f"{word} {0.6 * length:g}pt" for word, length in lengths)
    return f"dash pattern={pattern}" if pattern else "solid"


def _heat(chart: Chart, z: Axis, options: list[str]) -> list[str]:
    """The map as a mesh of cells; adds the colour bar to `options`."""
    (low, high), colours, step = colour_span(z), [], -1
    for place, colour in colour_stops(chart, z, Theme()):
        step = max(round(place * _COLOUR_STEPS), step + 1)
        colours.append(f"rgb255({step})=({','.join(map(str, bytes.fromhex(colour[1:])))})")
    label = (r"$\log_{10}$ " if z.log else "") + tex(z.label)
    options += [
        f"colormap={{map}}{{{' '.join(colours)}}}",
        f"point meta min={low:g}, point meta max={high:g}, axis on top, grid=none",
        f"colorbar, colorbar style={{width=3mm, ylabel={{{label}}}}}",
    ]
    across = _edges(chart.shown(chart.rows[0])[0], chart.x)
    up = _edges(np.array([row.level * chart.y.factor for row in chart.rows]), chart.y)
    # TeX's memory is small, so neighbours of one shade become one cell. No shade spans the target.
    shade, edge = (high - low) / _SHADES, math.log10(chart.passing or 1)
    shades = np.ceil((np.clip(colour_values(chart, z), low, high) - edge) / shade)
    style = "patch, patch type=rectangle, shader=flat, point meta=explicit, forget plot"
    plots = []
    for row, bottom, top in zip(edge + shade * (shades - 0.5), up, up[1:], strict=False):
        starts = np.flatnonzero(np.diff(row, prepend=np.nan) != 0)
        cells = [
            "  " + " ".join(f"({x:.6g},{y:.6g}) [{value:.4f}]" for x, y in corners)
            for left, right, value in zip(
                across[starts], [*across[starts[1:]], across[-1]], row[starts], strict=True
            )
            for corners in [((left, bottom), (right, bottom), (right, top), (left, top))]
            if not math.isnan(value)
        ]
        plots += [f"\\addplot[{style}] coordinates {{\n" + "\n".join(cells) + "\n};"] * bool(cells)
    return plots


def _edges(centres: Floats, axis: Axis) -> Floats:
    """Cells meet half-way between their centres, and end where the axis does."""
    middles = np.sqrt(centres[1:] * centres[:-1]) if axis.log else (centres[1:] + centres[:-1]) / 2
    return np.concatenate([axis.span[:1], middles, axis.span[1:]])
