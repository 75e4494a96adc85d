import json
import re
from pathlib import Path

import pytest

from urllc_dash import Scenario, evaluate
from urllc_dash.lessons.files import load_lessons
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parts import REGISTRIES
from urllc_dash.web.page.parts import PART_OF
from urllc_dash.web.page.terms import meaning

SCRIPTS = sorted((Path(__file__).parents[2] / "assets").glob("*.js"))


def test_no_script_depends_on_the_insides_of_dash():
    assert SCRIPTS
    for script in SCRIPTS:
        assert not re.findall(r"""[."'`#/]_?dash-\w+|dash_stores""", script.read_text()), (
            script.name
        )


def test_every_field_with_a_control_belongs_to_a_part():
    assert PARAMETERS.keys() - PART_OF.keys() == {"chase_errors"}


@pytest.mark.parametrize("field", ["scheme", "policy", "channel", "bound", "traffic"])
def test_every_term_is_explained(field):
    assert all(meaning(field, name).endswith(".") for name in REGISTRIES[field])


def test_the_opening_view_gives_the_caveats_of_its_point(ask):
    fields = {"scheme": "chase", "chase_errors": (0.1, 0.01), "combine": 4}
    caveats = evaluate(Scenario(**fields)).caveats
    answer = ask(set={key: PARAMETERS[key].text(value) for key, value in fields.items()})
    assert caveats and answer["props"]["caveats"]["children"] == " ".join(caveats)
    assert ask()["props"]["caveats"]["children"] == ""


def test_periodic_traffic_has_its_loss_run_and_both_bars_their_parts(ask):
    props = ask(set={"traffic": "periodic", "age_limit": "3000"})["props"]
    assert "in a row reaches the age limit" in props["basis"]["children"]
    assert props["delay_violation-split"]["aria-label"].startswith("Late ")
    assert "Sending 91 uses" in props["mean_delay-split"]["aria-label"]


@pytest.mark.parametrize(("name", "lesson"), load_lessons().items(), ids=list(load_lessons()))
def test_every_lesson_can_be_walked_to_its_end(ask, name, lesson):
    reply = ask(set={"lesson": name})
    for step in lesson.steps:
        props = reply["props"]
        shown = {id for id, its in props.items() if its.get("data-place") == "main"}
        assert shown == {f"{key}-control" for key in step.controls}
        assert reply["shown"] == [step.plot] and props["lesson-reveal"]["children"] is None
        reply = ask(state=reply["state"], set={"guess": str(step.answer)})
        assert "Right" in str(reply["props"]["lesson-reveal"]) and reply["errors"] == {}
        reply = ask(state=reply["state"], set=json.loads(reply["props"]["lesson-next"]["data-set"]))
    assert "lesson" not in reply["state"]
