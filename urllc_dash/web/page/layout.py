"""The page.

Every change makes Dash visit every component on the page. So panels and cards start empty, their
contents are sent when they are first shown, and what has a fixed structure is `packed`.
"""

from collections.abc import Callable
from functools import partial

from dash import dcc
from dash.development.base_component import Component

from urllc_dash.paper import CITATION, PAPER_URL, SHORT_CITATION
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.cards import card, empty_card
from urllc_dash.web.page.dialogs import dialog
from urllc_dash.web.page.markup import packed
from urllc_dash.web.page.plots import GRAPH_CONFIG, METHODS
from urllc_dash.web.page.sidebar import sidebar
from urllc_dash.web.page.widgets import button, div, element, icon_button
from urllc_dash.web.results import compare
from urllc_dash.web.state.options import VIEW_LABELS
from urllc_dash.web.views import VIEWS

# In the page itself, because it has to run when the other scripts do not.
FIRST_SCRIPT = """{
  addEventListener("error", ({ target, error }) => {
    const missing = target.matches?.("script, link[rel=stylesheet]");
    // A login page in a script's place is a syntax error.
    if (missing || error instanceof SyntaxError) document.documentElement.dataset.broken = "true";
  }, true);
  setTimeout(() => document.body.dataset.ready || (document.body.dataset.late = "true"), 15000);
}"""
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<script>FIRST_SCRIPT</script>
<link rel="icon" href="assets/icon.svg?m=1">{%css%}</head>
<body>
<noscript>urllc-dash needs JavaScript.</noscript>
<p id="loading" role="status">Loading<span> takes unusually long. <a href="">Reload</a></span></p>
<p id="broken" role="alert">A part of the page did not load. Check the connection, sign in if your
network asks for it, and <a href="">reload the page</a>. The address keeps your settings.</p>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>""".replace("FIRST_SCRIPT", FIRST_SCRIPT)


def layout() -> Component:
    panels = [div("panel", id=f"{name}-panel", hidden=True) for name in VIEWS]
    stage = div("stage", *panels, *map(empty_card, METHODS), id="stage")
    credit = element(
        "footer",
        "The model is that of ",
        element("a", SHORT_CITATION, href=PAPER_URL, title=CITATION),
        ".",
    )
    notice = div(
        "notice",
        element("span", id="notice", role="alert"),
        element("a", "Reload", id="reload", href="", hidden=True, data_live=""),
        icon_button("close", "Dismiss", id="dismiss"),
    )
    work = div(
        "work",
        element("progress", id="work-progress", max="1", aria_label="Progress", data_live=""),
        element("span", id="work-text", data_live=""),
        button(None, id="work-button", css="chip", data_work="stop", data_live=""),
        id="work",
        hidden=True,
        data_live="",
    )
    presenter = div(
        "presenter-bar",
        element("span", id="presenter-hint"),
        button("Leave (Esc)", id="leave", sets={"present": "off"}),
    )
    tip = element("div", id="tip", role="tooltip", hidden=True, data_live="")
    pins = element("section", id="compare", className="card", hidden=True)
    main = element("main", stage, pins, presenter, work, tip, id="main", tabIndex="-1")
    stores = [
        dcc.Store(id="request"),
        dcc.Store(id="reply"),
        dcc.Store(id="config", data=GRAPH_CONFIG),
    ]
    return div("app", packed(_header()), sidebar(), main, credit, notice, dialog(), *stores)


def missing_parts(scene: Scene) -> dict[str, list[Component]]:
    """The contents of what this reply shows for the first time, by the id that holds them."""
    state = scene.state
    parts: dict[str, Callable[[], list[Component]]] = {
        f"{state['view']}-panel": partial(VIEWS[state["view"]].panel, state),
        **scene.parts,
        **{f"{plot}-card": partial(card, plot) for plot in scene.charts},
        **({"compare": compare.panel} if state.pins else {}),
    }
    return {id: build() for id, build in parts.items() if id not in scene.request.mounted}


def _header() -> Component:
    tabs = [
        button(label, sets={"view": name, "lesson": ""}, id=f"{name}-tab", css="view-tab")
        for name, label in VIEW_LABELS.items()
    ]
    return element(
        "header",
        element("a", "Skip to the results", href="#main", className="skip"),
        element("h1", element("span", className="logo", aria_hidden="true"), "urllc-dash"),
        element("nav", *tabs, aria_label="Views"),
        div(
            "tools",
            icon_button("undo", "Undo (Ctrl-Z)", id="undo", aria_disabled="true"),
            icon_button("redo", "Redo (Ctrl-Y)", id="redo", aria_disabled="true"),
            icon_button("theme", "Switch between light and dark", id="theme"),
            button("Share", id="share", data_dialog="share"),
        ),
    )
