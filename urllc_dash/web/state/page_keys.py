"""The URL keys that say how the page is dressed, whatever it shows."""

from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parameters import Choice, Parameter
from urllc_dash.web.page.plots import METHODS
from urllc_dash.web.state.kinds import Names

PAGE_KEYS: tuple[Parameter, ...] = (
    Choice(
        name="present",
        label="Presented plot",
        default="off",
        options={"off": "Off"} | {name: name for name in (*METHODS, "timeline")},
        help="",
    ),
    Choice(
        name="embed",
        label="Embedded plot",
        default="off",
        options={"off": "Off"} | {name: name for name in METHODS},
        help="Shows only this plot of the view, and its controls.",
    ),
    Names(
        name="controls",
        label="Embedded controls",
        help="Those beside an embedded plot; by default, the view's main ones.",
        known=(*PARAMETERS, "none"),
        kind="scenario fields with commas, or none",
    ),
    Choice(
        name="theme",
        label="Theme",
        default="auto",
        options={"auto": "Automatic", "light": "Light", "dark": "Dark"},
        help="",
    ),
)
