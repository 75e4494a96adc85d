"""The URL keys that say how the page is dressed, whatever it shows."""

from urllc_dash.scenario.parameters import Choice, Parameter
from urllc_dash.web.page.plots import METHODS

PAGE_KEYS: tuple[Parameter, ...] = (
    Choice(
        name="present",
        label="Presented plot",
        default="off",
        options={"off": "Off"} | {name: name for name in METHODS},
        help="",
    ),
    Choice(
        name="theme",
        label="Theme",
        default="auto",
        options={"auto": "Automatic", "light": "Light", "dark": "Dark"},
        help="",
    ),
)
