"""The reproduction as files: figures that open offline, their data, and the table of numbers."""

from pathlib import Path

from plotly.graph_objects import Figure

from urllc_dash.exports.table import chart_csv, csv_text
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.paper import CITATION
from urllc_dash.paper.figures import FIGURES
from urllc_dash.paper.numbers import Comparison, comparisons, markdown_table

_CONFIG = {"displaylogo": False, "showSendToCloud": False}


def write_reproduction(folder: Path) -> None:
    """The HTML files share one copy of plotly.min.js, written beside them."""
    folder.mkdir(parents=True, exist_ok=True)
    report = [f"# The paper, reproduced\n\n{CITATION}\n\n{markdown_table()}"]
    for name, preset in FIGURES.items():
        chart = preset.chart(Drawing(preset.scenario))
        settings = [f"{setting.text} ({setting.origin})" for setting in preset.settings]
        figure = Figure(plotly_figure(chart, Theme(), standalone=True))
        figure.update_layout(title_subtitle_text="; ".join(settings), margin_t=80)
        figure.write_html(folder / f"{name}.html", config=_CONFIG, include_plotlyjs="directory")
        (folder / f"{name}.csv").write_text(chart_csv(chart), encoding="utf-8")
        listed = "".join(f"- {setting}\n" for setting in settings)
        report.append(f"## [{preset.title}]({name}.html)\n\n{listed}")
    numbers = csv_text([Comparison._fields, *comparisons()])
    (folder / "numbers.csv").write_text(numbers, encoding="utf-8")
    (folder / "README.md").write_text("\n".join(report), encoding="utf-8")
