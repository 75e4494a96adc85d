"""The plot of a lesson's step, before and after the prediction."""

import dataclasses

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import OUTPUTS
from urllc_dash.figures.drawing import Drawing, covered
from urllc_dash.figures.pins import Pin, differing, with_differences
from urllc_dash.figures.plots import chart
from urllc_dash.lessons.lesson import Step
from urllc_dash.scenario.fields import NUMBERS


def step_chart(draw: Drawing, step: Step, *, revealed: bool) -> Chart:
    """Until it is `revealed` there are only axes, since even a marker can give the answer away."""
    drawn = _compared(draw, step) if step.compare else chart(draw, step.plot, step.x)
    if not drawn.z:
        drawn.title += f" by {NUMBERS[step.x].noun}" * (step.x != "threshold")
    if not revealed:
        drawn.series, drawn.shades, drawn.bands, drawn.z = [], [], [], None
        drawn.subtitle = drawn.caveat = drawn.remark = ""
        drawn.note = "Make your prediction, and the curves appear."
    return drawn


def _compared(draw: Drawing, step: Step) -> Chart:
    """The link at the controls beside the one with the step's `compare` fields, and nothing else.
    Where they differ only along the x axis, the other one is a point on the same curve."""
    other = covered(draw.scenario, **step.compare) or step.scenario.replace(**step.compare)
    is_on_curve = step.compare.keys() == {step.x}
    pins = () if is_on_curve else (Pin("", other),)
    drawn = chart(dataclasses.replace(draw, pins=pins), step.plot, step.x).for_print()
    if drawn.z:
        return drawn
    drawn.series = [one for one in drawn.series if one.pin or one.look in ("strong", "current")]
    drawn.shades = [shade for shade in drawn.shades if shade.label == "unstable"]
    drawn.bands, drawn.subtitle, drawn.caveat = [], "", ""
    if is_on_curve and drawn.y.name in OUTPUTS:
        fields = differing([(other, draw.units), (draw.scenario, draw.units)], ()) or [step.x]
        name = with_differences("The other link", other, fields, draw.units)
        drawn.series.append(
            draw.point(other, drawn.x, drawn.y.name, name=name, look="points", concept="pin-1")
        )
    return drawn
