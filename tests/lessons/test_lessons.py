import re
from collections import Counter

import pytest

from urllc_dash import Scenario, evaluate
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.drawing import Drawing
from urllc_dash.lessons.expressions import Calculator
from urllc_dash.lessons.files import BUILTIN, LessonError, load_lessons
from urllc_dash.lessons.plot import step_chart
from urllc_dash.scenario.fields import NUMBERS

LESSONS = load_lessons()
STEPS = {
    f"{name}-{i}": step for name, one in LESSONS.items() for i, step in enumerate(one.steps, 1)
}
MINE = """title = "Mine"
[[step]]
scenario = { n = 60, arrival_rate = "0,001" }
text = "It fails {delay_violation} of the time."
question = "Often?"
choices = ["Yes", "No"]
answer = 1
reveal = "Yes."
claim = "delay_violation > 0.01"
"""


def test_links_name_the_lessons():
    assert list(LESSONS) == [
        "capacity",
        "same-mean",
        "sawtooth",
        "threshold",
        "fresh",
        "estimates",
        "round-trip",
        "periodic",
    ]


@pytest.mark.parametrize("name", STEPS)
def test_each_claim_holds_in_the_core(name):
    step = STEPS[name]
    assert step.claim
    step.check(CurveCache())


@pytest.mark.parametrize("name", STEPS)
def test_no_number_is_written_into_the_text(name):
    step = STEPS[name]
    words = " ".join([step.text, step.question, *step.choices, step.reveal])
    assert not re.search(r"\d", re.sub(r"\{[^}]*\}", "", words))


def test_an_expression_is_the_librarys_number():
    ratio = evaluate(Scenario(n=60)).delay_violation / evaluate(Scenario()).delay_violation
    calculator = Calculator(Scenario(), CurveCache())
    assert calculator.value("delay_violation(n=n - 31) / delay_violation") == ratio


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_teacher_adds_and_replaces_lessons(tmp_path, encoding):
    (tmp_path / "7-mine.toml").write_text(MINE.replace("\n", "\r\n"), encoding=encoding)
    copy = (BUILTIN / "2-same-mean.toml").read_text(encoding="utf-8").replace("Same mean,", "Ours:")
    (tmp_path / "2-same-mean.toml").write_text(copy, encoding=encoding)
    lessons = load_lessons(tmp_path)
    assert list(lessons) == [*LESSONS, "mine"]
    assert lessons["same-mean"].title == "Ours: different tails"
    assert lessons["mine"].steps[0].scenario == Scenario(n=60)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"Mine"', '"Mine', "line 1"),
        ('title = "Mine"', "", "title is missing"),
        ('title = "Mine"', 'format = 2\ntitle = "Mine"', "format 2"),
        ("n = 60", "n = 0", "step 1: n must be"),
        ("n = 60", "snr = 3", "'snr' is not a field"),
        ("answer = 1", "answer = 3", "answer must be from 1 to 2"),
        ("answer = 1", 'answer = "1"', "answer must be a whole number"),
        ("answer = 1", 'answer = 1\nplot = "pie"', "plot must be"),
        ("answer = 1", 'answer = 1\nx = "k"', "x must be"),
        ("answer = 1", 'answer = 1\ncontrols = ["size"]', "controls must be"),
        ("answer = 1", "answer = 1\nhint = 1", "'hint' is not a known key"),
        ('["Yes", "No"]', "[1, 2]", "choices must be"),
        ("{delay_violation}", "{lateness}", "lateness has no value"),
        ("{delay_violation}", "{threshold}", "does not apply"),
        ("{delay_violation}", "{1 / 0}", "division by zero"),
        ("{delay_violation}", "{n +}", "cannot read"),
        ("{delay_violation}", "{n.real}", "is not allowed"),
        ("{delay_violation}", "{n", "brace"),
        ("> 0.01", "> 0.5", "is not true"),
    ],
)
def test_a_faulty_file_is_named_with_its_cause(tmp_path, old, new, cause):
    (tmp_path / "mine.toml").write_text(MINE.replace(old, new))
    with pytest.raises(LessonError, match=rf"^mine\.toml: .*{cause}"):
        load_lessons(tmp_path)


def test_no_position_is_right_in_more_than_two_questions_of_five():
    places = Counter("last" if s.answer == len(s.choices) else s.answer for s in STEPS.values())
    assert max(places.values()) <= 0.4 * len(STEPS)


@pytest.mark.parametrize("name", STEPS)
def test_a_plot_shows_nothing_before_the_prediction_and_names_its_axis(name):
    step = STEPS[name]
    before = step_chart(Drawing(step.scenario), step, revealed=False)
    assert not (before.series or before.shades or before.remark)
    assert before.x.name == step.x and NUMBERS[step.x].noun in before.title.lower()


def test_same_mean_plots_what_it_discusses():
    first, _, third = (
        step_chart(Drawing(step.scenario), step, revealed=True)
        for step in LESSONS["same-mean"].steps
    )
    marked = {one.x[0]: one.y[0] for one in first.series if len(one.x) == 1}
    assert marked == {n: pytest.approx(evaluate(Scenario(n=n)).mean_delay) for n in (60, 91)}
    assert [one.name for one in third.series if len(one.x) > 1] == ["ARQ, n = 60", "ARQ, n = 91"]
