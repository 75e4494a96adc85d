"""The one dialog: a plot's method, its exports, or the link to share."""

from typing import Any
from urllib.parse import urlsplit

import segno
from dash import dcc
from dash.development.base_component import Component

from urllc_dash.figures.plots.base import method_text
from urllc_dash.web.exchange.downloads import FORMATS
from urllc_dash.web.exchange.embedding import embedding_link
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.plots import METHODS
from urllc_dash.web.page.sidebar import FOLDED, MAIN
from urllc_dash.web.page.widgets import button, div, element, icon_button
from urllc_dash.web.state.definition import query
from urllc_dash.web.state.options import KEYS

_LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1", "0.0.0.0")


def dialog() -> Component:
    head = div(
        "card-head", element("h2", id="dialog-title"), icon_button("close", "Close", id="close")
    )
    body = div(
        "dialog-body", id="dialog-body", tabIndex="0", role="group", aria_labelledby="dialog-title"
    )
    return element("dialog", head, body, id="dialog", aria_labelledby="dialog-title")


def fill_dialog(scene: Scene) -> bool:
    """Fill in the dialog that the request names; False if there is none."""
    kind, _, plot = scene.request.dialog.partition(":")
    body: Any
    if kind == "share":
        title, body = "Share this view", _share(scene)
    elif kind == "method" and plot in scene.charts:
        title, body = (
            "How is this computed?",
            dcc.Markdown(method_text(METHODS[plot]), mathjax=True),
        )
    elif kind == "export" and plot in scene.charts:
        title, body = "Export this plot", _exports(plot)
    else:
        return False
    scene.show("dialog-title", title)
    scene.show("dialog-body", body)
    return True


def _exports(plot: str) -> Component:
    choices = [
        button([element("strong", name), element("span", use)], data_export=f"{kind}:{plot}")
        for kind, (name, use) in FORMATS.items()
    ]
    return div("formats", *choices)


def _share(scene: Scene) -> Component:
    state, page = scene.state, scene.request.page
    url = f"{page}?{query(state.texts())}".removesuffix("?")
    try:
        picture = segno.make(url, error="l", micro=False).svg_data_uri(light="#fff", omitsize=True)
        code = element("img", src=picture, alt="QR code of the link", id="qr")
    except segno.DataOverflowError:
        code = element("p", "This link is too long for a QR code.", className="help")
    hints = []
    if _is_local(page):
        hints.append(
            "This address works only on this computer. For a class, serve with --host 0.0.0.0 "
            "and open the page by this computer's name."
        )
    if state["view"] == "code" and state["code"] == "own":
        hints.append("Your code curve stays in this browser; the link does not carry it.")
    shown = [key for key in (*MAIN, *FOLDED) if key in scene.main or key in state.hidden]
    toggles = [_toggle(scene, "all", "All"), *(_toggle(scene, k, KEYS[k].label) for k in shown)]
    text = div(
        "share-text",
        element("p", url, id="share-link"),
        div(
            "row",
            button("Copy link", id="copy", css="primary"),
            element("span", id="copied", role="status"),
        ),
        *(element("p", hint, className="help") for hint in hints),
        element("h3", "Hide controls"),
        div("row", *toggles),
        *(_embedding(scene) if scene.charts else ()),
    )
    return div("share", text, code)


def _embedding(scene: Scene) -> list[Component]:
    links = [
        element("a", plot, href=embedding_link(scene, plot), target="_blank", id=f"embed-{plot}")
        for plot in scene.charts
    ]
    advice = "Use one as the address of an iframe. The server must allow the site with --embed-in."
    return [
        element("h3", "Embed one plot"),
        div("row", *links),
        element("p", advice, className="help"),
    ]


def _toggle(scene: Scene, key: str, label: str) -> Component:
    hidden = scene.state.hidden
    keys = {"hide": ",".join(sorted(hidden ^ {key}))}
    pressed = str(key in hidden).lower()
    return button(label, sets=keys, css="chip", id=f"hide-{key}", aria_pressed=pressed)


def _is_local(page: str) -> bool:
    try:
        return urlsplit(page).hostname in _LOCAL_HOSTS
    except ValueError:
        return False
