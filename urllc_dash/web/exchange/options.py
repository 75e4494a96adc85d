"""The URL keys beyond the scenario's own fields: what is shown, and how."""

from dataclasses import dataclass, replace

from urllc_dash.analysis.design import MEET, SOLVE_FOR
from urllc_dash.figures.pins import MOST_PINS
from urllc_dash.figures.plots import PLOTS
from urllc_dash.paper.figures import FIGURES
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.parameters import Choice, Number, Parameter
from urllc_dash.scenario.units import RESOURCE_BLOCKS, SPACING, USE_RATE
from urllc_dash.web.exchange.page_keys import PAGE_KEYS

MOST_PACKETS = 20_000_000
PIN_NUMBERS = range(1, MOST_PINS + 1)
VIEW_LABELS = {
    "explore": "Explore",
    "design": "Design",
    "code": "Your code",
    "simulate": "Simulate",
    "paper": "Paper",
    "lessons": "Lessons",
}


@dataclass(frozen=True, kw_only=True)
class Text(Parameter):
    """One line of free text."""

    default: str = ""
    help: str = ""
    longest: int = 60

    @property
    def allowed(self) -> str:
        return f"one line of at most {self.longest} characters"

    def check(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.longest or not value.isprintable():
            raise self.refusal(value)
        return value

    def parse(self, text: str) -> str:
        return self.check(" ".join(text.split()))


def _choice(name: str, label: str, options: dict[str, str], help: str = "") -> Choice:
    return Choice(name=name, label=label, options=options, default=next(iter(options)), help=help)


def _switch(name: str, label: str, help: str) -> Choice:
    return _choice(name, label, {"off": "Off", "on": "On"}, help)


def _count(name: str, label: str, default: int | None, low: int, high: int, **more: str) -> Number:
    limits, unset = (low, high), more.get("unset", "")
    return Number(
        name=name, label=label, default=default, limits=limits, slider=(*limits, 1), whole=True,
        unset=unset, help=more.get("help", ""),
    )  # fmt: skip


def _x_axis(plot: str) -> Choice:
    options = {field: f"by {NUMBERS[field].noun}" for field in PLOTS[plot].x_fields}
    return _choice(f"{plot}_x", f"x axis of the {plot} plot", options)


_DECLARED: tuple[Parameter, ...] = (
    _choice("view", "View", VIEW_LABELS, "The tab that is open."),
    _x_axis("violation"),
    _x_axis("age"),
    _switch("band", "Converse band", "Shades what lies between some ARQ code and none."),
    _switch("overlay", "Simulated error", "Adds the paper's own error term to the threshold plot."),
    USE_RATE,
    _choice("time_unit", "Time unit", {"ms": "ms", "us": "µs"}, "For deadlines, ages and delays."),
    SPACING,
    RESOURCE_BLOCKS,
    SOLVE_FOR,
    MEET,
    _switch("joint", "Best n and γ too", "Also chooses the frame size and the threshold."),
    _choice(
        "code", "Code", {"own": "Your own", "sample": "The sample"}, "The curve under Your code."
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
    _count("packets", "Packets", 1_000_000, 1000, MOST_PACKETS, help="The length of a simulation."),
    _count("seed", "Seed", 1, 0, 2**32 - 1, help="For the simulation and the timeline."),
    _choice("lanes", "Age policies", {"chosen": "Chosen", "all": "All four"}, "On the timeline."),
    _choice(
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
    _count("step", "Step", 1, 1, 999, help="Of the lesson."),
    _count(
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
