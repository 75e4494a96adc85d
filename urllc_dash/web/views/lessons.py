"""Guided lessons: predict first, then see the curves and the answer."""

from functools import partial

from dash.development.base_component import Component

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.plots import PLOTS
from urllc_dash.lessons.expressions import Calculator
from urllc_dash.lessons.lesson import Step
from urllc_dash.lessons.plot import step_chart
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.widgets import button, div, element, paragraphs, settings, verdict
from urllc_dash.web.results.wording import OUTPUT_LABELS, output_text
from urllc_dash.web.state.definition import State

PREVIEWED = True


def panel(state: State) -> list[Component]:
    entries = [
        button(
            [
                element("span", str(number), className="number"),
                element("strong", lesson.title),
                element("span", lesson.summary),
            ],
            sets={"lesson": name},
            css="card lesson-entry",
            id=f"lesson-entry-{number}",
        )
        for number, (name, lesson) in enumerate(state.lessons.items(), start=1)
    ]
    intro = div(
        "answer",
        element("p", "Short lessons: predict first, then see for yourself.", className="headline"),
        element("p", "Every number in them is computed as you read.", className="help"),
    )
    step = element(
        "section",
        element("p", id="lesson-place", className="help"),
        element("h2", id="lesson-title", tabIndex="-1"),
        div("", id="lesson-text"),
        element("p", id="lesson-question", className="question"),
        div("choices", id="lesson-choices", role="group", aria_labelledby="lesson-question"),
        div("", id="lesson-reveal", role="status"),
        element("p", id="lesson-live", className="live", data_live=""),
        div(
            "row spread",
            button("Back", id="lesson-back"),
            button("", id="lesson-next", css="primary"),
        ),
        id="lesson-step",
        className="card lesson",
    )
    return [div("lesson-index", intro, div("entries", *entries), id="lesson-index"), step]


def render(scene: Scene) -> None:
    state, step = scene.state, scene.state.step
    scene.main, scene.folded = step.controls if step else (), ()
    scene.props["lesson-index"] = {"hidden": step is not None}
    scene.props["lesson-step"] = {"hidden": step is None}
    if step is None:
        return
    scene.charts = {step.plot: partial(_chart, scene, step)}
    lesson, number, guess = state.lessons[state["lesson"]], state["step"], state["guess"]
    fill = Calculator(step.scenario, scene.cache).fill
    scene.show("lesson-place", f"Step {number} of {len(lesson.steps)}")
    scene.show("lesson-title", lesson.title)
    scene.show("lesson-text", paragraphs(fill(step.text)))
    scene.show("lesson-question", fill(step.question))
    choices = enumerate(map(fill, step.choices), start=1)
    scene.show("lesson-choices", [_choice(step, place, text, guess) for place, text in choices])
    back = {"step": number - 1} if number > 1 else {"lesson": ""}
    scene.props["lesson-back"] = {"data-set": settings(back)}
    if guess is None:
        scene.show("lesson-reveal", None)
        scene.show("lesson-live", "")
        scene.show("lesson-next", "Show the answer", **{"data-set": settings({"guess": 0})})
        return
    right = guess == step.answer
    marks = [element("p", verdict(right, "Right" if right else "Not quite"))] if guess else []
    scene.show("lesson-reveal", marks + paragraphs(fill(step.reveal)))
    scene.show("lesson-live", _live(scene, step))
    last = number == len(lesson.steps)
    label, keys = ("Finish", {"lesson": ""}) if last else ("Next step", {"step": number + 1})
    scene.show("lesson-next", label, **{"data-set": settings(keys)})


def _choice(step: Step, place: int, text: str, guess: int | None) -> Component:
    correct = guess is not None and place == step.answer
    return button(
        f"{text} ✓" if correct else text,
        sets={"guess": place},
        css="choice correct" if correct else "choice",
        id=f"choice-{place}",
        aria_pressed=str(place == guess).lower(),
    )


def _live(scene: Scene, step: Step) -> str:
    """The text keeps to the step's own scenario; this line follows the controls."""
    scenario, labels, parts = (
        scene.state.scenario,
        OUTPUT_LABELS | {"frame_error": "Frame error"},
        [],
    )
    for output in PLOTS[step.plot].outputs:
        if (value := scene.cache.value(scenario, output)) is not None:
            text = output_text(output, value, scenario, scene.state.units)
            parts.append(f"{labels[output].lower()} {text}")
    return f"At the controls: {', '.join(parts)}."


def _chart(scene: Scene, step: Step) -> Chart:
    return step_chart(scene.draw, step, revealed=scene.state["guess"] is not None)
