"""One module per view, each with a `panel` that is built once and a `render` for each request."""

from urllc_dash.web.exchange.scene import View
from urllc_dash.web.views import code, design, explore, lessons, paper, simulate, study

VIEWS: dict[str, View] = {
    "explore": explore,
    "design": design,
    "study": study,
    "code": code,
    "simulate": simulate,
    "paper": paper,
    "lessons": lessons,
}
