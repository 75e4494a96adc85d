"""The URL keys beyond the scenario's own fields: what is shown, and how."""

from dataclasses import replace

from urllc_dash.analysis.design import MEET, SOLVE_FOR
from urllc_dash.analysis.planning.solver import NR_SOLVE_FOR
from urllc_dash.figures.pins import MOST_PINS
from urllc_dash.figures.plots import PLOTS
from urllc_dash.figures.study.definition import FIELDS, QUANTITIES
from urllc_dash.paper.figures import FIGURES
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.scenario.parameters import Choice, Parameter
from urllc_dash.scenario.units import RESOURCE_BLOCKS, SPACING, USE_RATE
from urllc_dash.web.state.kinds import Text, choice, count, switch
from urllc_dash.web.state.page_keys import PAGE_KEYS

MOST_PACKETS = 20_000_000
PIN_NUMBERS = range(1, MOST_PINS + 1)
CODE_NUMBERS = range(1, 7)
SAMPLE_NUMBER = CODE_NUMBERS.stop
LONGEST_CODE = 1000  # characters of one curve in a link: about 50 points
NR_KEYS = {f"nr_{name}": name for name in NR_PARAMETERS}
VIEW_LABELS = {
    "explore": "Explore",
    "design": "Design",
    "study": "Study",
    "code": "Your code",
    "simulate": "Simulate",
    "paper": "Paper",
    "lessons": "Lessons",
}


def _x_axis(plot: str) -> Choice:
    options = {field: f"by {NUMBERS[field].noun}" for field in PLOTS[plot].x_fields}
    return choice(f"{plot}_x", f"x axis of the {plot} plot", options)


_DECLARED: tuple[Parameter, ...] = (
    choice("view", "View", VIEW_LABELS, "The tab that is open."),
    _x_axis("violation"),
    _x_axis("age"),
    switch("band", "Converse band", "Shades what lies between some ARQ code and none."),
    switch("overlay", "Simulated error", "Adds the paper's own error term to the threshold plot."),
    switch("schemes", "All schemes", "Draws every scheme on the violation plot."),
    USE_RATE,
    choice("time_unit", "Time unit", {"ms": "ms", "us": "µs"}, "For deadlines, ages and delays."),
    SPACING,
    RESOURCE_BLOCKS,
    SOLVE_FOR,
    MEET,
    switch("joint", "Best n and γ too", "Also chooses the frame size and the threshold."),
    switch("choose_modulation", "Best modulation too", "Also chooses the modulation."),
    choice("mode", "Link in", {"uses": "Channel uses", "nr": "5G NR"}, "Of the Design view."),
    replace(NR_SOLVE_FOR, name="nr_solve_for"),
    switch("nr_joint", "Best frame too", "Also chooses the frame length of the 5G link."),
    switch("nr_choose_modulation", "Best modulation too", "Also chooses its modulation."),
    choice(
        "nr_preset",
        "Standard",
        {"none": "None"} | {name: preset.label for name, preset in NR_PRESETS.items()},
        "Whose requirements are marked; it sets no field.",
    ),
    *(replace(NR_PARAMETERS[name], name=key) for key, name in NR_KEYS.items()),
    replace(
        choice("study_y", "Show", QUANTITIES, "What a study computes."), default="delay_violation"
    ),
    replace(choice("study_x", "Against", FIELDS, "The field on its x axis."), default="n"),
    Text(name="study_xs", label="Values", help="Its values and ranges.", longest=400),
    replace(
        choice("study_by", "For each", {"none": "(nothing else)"} | FIELDS, "Its second field."),
        default="snr_db",
    ),
    Text(name="study_bys", label="Values", help="Those of the second field.", longest=400),
    choice("study_as", "Draw as", {"curves": "Curves", "map": "Map"}, "How a study is drawn."),
    replace(MEET, name="study_meet"),
    switch("study_joint", "Best n and γ too", "Its designs also choose these."),
    choice(
        "code",
        "Code",
        {"own": "Your own", "sample": "The sample"},
        "Whether the sample curve is loaded.",
    ),
    *(
        replace(
            NUMBERS[size],
            name=f"code_{size}",
            label=size,
            help=f"The code's {size}, in place of the file's.",
            symbol="",
            default=None,
            unset="from file",
        )
        for size in ("n", "k")
    ),
    Text(name="code_curves", label="Curves", help="Which of a file's curves to load, by number."),
    *(
        Text(
            name=f"code{number}",
            label=f"Code {number}",
            help="A loaded curve or, if that is too large, its checksum.",
            longest=LONGEST_CODE,
        )
        for number in CODE_NUMBERS
    ),
    count(
        "code_chosen",
        "Chosen code",
        None,
        1,
        SAMPLE_NUMBER,
        unset="last",
        help=f"The code in focus; {SAMPLE_NUMBER} is the sample.",
    ),
    switch("with_code", "With the code", "Designs and studies use the chosen code."),
    count("packets", "Packets", 1_000_000, 1000, MOST_PACKETS, help="The length of a simulation."),
    count("seed", "Seed", 1, 0, 2**32 - 1, help="For the simulation and the timeline."),
    choice("lanes", "Age policies", {"chosen": "Chosen", "all": "All four"}, "On the timeline."),
    choice(
        "figure",
        "Figure",
        {name: figure.title for name, figure in FIGURES.items()},
        "Of the paper.",
    ),
    Text(
        name="lesson",
        label="Lesson",
        help="Its file's name, without number and ending.",
        longest=120,
    ),
    count("step", "Step", 1, 1, 999, help="Of the lesson."),
    count(
        "guess",
        "Prediction",
        None,
        0,
        9,
        unset="none",
        help="The choice made in a lesson; 0 just shows the answer.",
    ),
    Text(
        name="hide",
        label="Hidden controls",
        help="Controls to hide, by key and with commas, or all.",
        longest=400,
    ),
    *PAGE_KEYS,
    *(Text(name=f"pin{number}", label=f"Name of pin {number}") for number in PIN_NUMBERS),
    *(
        Text(
            name=f"pin{number}_at",
            label="Pinned fields",
            help="The pin's fields, as a query of their own.",
            longest=800,
        )
        for number in PIN_NUMBERS
    ),
)
OPTIONS = {option.name: option for option in _DECLARED}
KEYS = PARAMETERS | OPTIONS
