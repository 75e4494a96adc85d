"""A chart as a stand-alone LaTeX document that uses pgfplots, and compiles with pdflatex."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from urllc_dash.figures.chart import Axis, Chart, Series
from urllc_dash.figures.theme import WIDTHS, Theme, dash_of, pen_of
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
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_RAISED = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_DASHES = {
    "solid": "solid",
    "dot": "densely dotted",
    "dash": "densely dashed",
    "longdash": "dash pattern=on 6pt off 2pt",
    "dashdot": "dashdotted",
    "longdashdot": "dashdotdotted",
}
_MARKS = {
    "points": "mark=o, mark size=1.5pt",
    "current": "mark=*",
    "best": "mark=diamond, mark size=4pt",
}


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


def pgfplots_document(chart: Chart) -> str:
    concepts = dict.fromkeys(s.concept for s in [*chart.series, *(band[1] for band in chart.bands)])
    columns = 1 if max(len(series.label) for series in chart.series) > 38 else 2
    options = [
        "width=12cm, height=7.5cm, grid=major, grid style={black!8}, unbounded coords=jump",
        f"title={{{tex(chart.title)}}}, clip mode=individual, scaled ticks=false",
        f"legend cell align=left, legend columns={columns}, legend style={{column sep=4pt}}",
        r"legend style={at={(0.5,-0.2)}, anchor=north, draw=none, font=\footnotesize}",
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
    return f"{name}label={{{tex(axis.label)}}}, {name}min={low:.6g}, {name}max={high:.6g}, {style}"


def _plot(style: str, points: Iterable[tuple[float, float]], after: str = "") -> str:
    coordinates = "\n".join(f"  ({x:.9g},{y:.9g})" for x, y in points)
    return f"\\addplot[{style}] coordinates {{\n{coordinates}\n}}{after};"


def _series(chart: Chart, series: Series) -> str:
    x, y = chart.shown(series)
    if chart.y.log:
        # Far off the plot, coordinates overflow TeX's dimensions.
        y = np.where(y > chart.y.low * 1e-9, y, np.nan)
    visible = (series.y >= chart.y.low) & (series.x <= chart.x.high)
    if series.look in _MARKS:
        style = f"only marks, {_MARKS[series.look]}"
    else:
        style = f"line width={WIDTHS[series.look] / 2}pt, {_DASHES[dash_of(series)]}"
    if not visible.any():
        return f"% Not on the plot: {tex(series.label)}"
    points = zip(x.tolist(), y.tolist(), strict=True)
    if series.look == "limit":
        return _plot(f"color={series.concept}, {style}, forget plot", points)
    plot = _plot(f"color={series.concept}, {style}", points)
    return f"{plot}\n\\addlegendentry{{{{{tex(series.label)}}}}}"


def _heat(chart: Chart, z: Axis, options: list[str]) -> list[str]:
    """The map as a mesh of cells; adds the colour bar to `options`."""
    rows = [series for series in chart.series if series.look == "heat"]
    colours = " ".join(
        f"rgb255=({','.join(map(str, bytes.fromhex(colour[1:])))})" for colour in Theme().heat
    )
    options += [
        f"colormap={{violation}}{{{colours}}}, point meta min={math.log10(z.low):g}",
        f"point meta max=0, colorbar, colorbar style={{ylabel={{$\\log_{{10}}$ {tex(z.title)}}}}}",
        "axis on top, grid=none, width=11cm",
    ]
    cells = "\n".join(
        f"  ({x:g},{row.scenario.snr_db:g}) [{math.log10(max(value, z.low)):.4f}]"
        for row in rows
        for x, value in zip(row.x.tolist(), row.y.tolist(), strict=True)
    )
    style = f"surf, shader=interp, mesh/cols={len(rows[0].x)}, point meta=explicit, forget plot"
    return [f"\\addplot[{style}] coordinates {{\n{cells}\n}};"]
