"""The mean delay against frame size, SNR or arrival rate."""

import dataclasses

import numpy as np

from urllc_dash.figures.chart import Axis, Chart, Rule
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.highlights import shade_left_out, shade_unstable
from urllc_dash.figures.plots.base import PLOTS, Plot

_OUTPUT = "mean_delay"
_HEADROOM = 1.15  # above the deadline, which keeps the axis still


class MeanDelay(Plot):
    name = "mean-delay"
    label = "Mean delay"
    x_fields = ("n", "snr_db", "arrival_rate")
    outputs = (_OUTPUT, "delay_violation")
    method = "delay"

    def chart(self, draw: Drawing, x: str) -> Chart:
        scenario, (factor, unit) = draw.scenario, draw.units.scale("time", "channel uses")
        y = Axis(_OUTPUT, self.label, unit, 0, _HEADROOM * scenario.deadline, factor=factor)
        chart = Chart(self.label, "The mean says little about the tail.", draw.axis(x), y)
        chart.rules.append(Rule(scenario.deadline, "deadline"))
        chart.series.append(main := draw.curve(scenario, chart.x, _OUTPUT, look="strong"))
        shade_unstable(draw, chart, main)
        shade_left_out(chart, main)
        draw.ghosts(chart, _OUTPUT)
        chart.series.append(draw.point(scenario, chart.x, _OUTPUT))
        chart.series = [
            dataclasses.replace(
                one,
                y=np.where(np.isinf(one.y), np.nan, one.y),
                recipe=f"np.nan_to_num({one.recipe}, posinf=np.nan)",
            )
            for one in chart.series
        ]
        if not (main.y < y.high).any():
            chart.note = "The mean delay exceeds the deadline everywhere here."
        return chart


PLOTS.add(MeanDelay())
