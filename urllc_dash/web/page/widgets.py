"""Small components that every view is built from. The page's scripts act on their data-*.

Dash draws an element with `data_live` once, empty. From then on the scripts write its text and
attributes, which is quick enough for a drag. Its children can only be text.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

Props = dict[str, dict[str, Any]]


def element(tag: str, *children: Any, **props: Any) -> Component:
    """An HTML element; aria_label and data_set stand for aria-label and data-set."""
    dashed = ("aria_", "data_")
    named = {k.replace("_", "-") if k.startswith(dashed) else k: v for k, v in props.items()}
    content = children[0] if len(children) == 1 else list(children) or None
    return getattr(html, tag.capitalize())(**{"children": content} | named)


def div(css: str, *children: Any, **props: Any) -> Component:
    return element("div", *children, className=css, **props)


def button(
    label: Any, *, sets: dict[str, Any] | None = None, css: str = "", **props: Any
) -> Component:
    """A button that `sets` keys of the link, or carries a data_action or data_dialog."""
    if sets is not None:
        props["data_set"] = settings(sets)
    return element("button", label, type="button", className=css, **props)


def settings(keys: dict[str, Any]) -> str:
    return json.dumps({key: str(value) for key, value in keys.items()})


def icon_button(icon: str, label: str, **props: Any) -> Component:
    return button(None, css=f"quiet square icon-{icon}", title=label, aria_label=label, **props)


def table(caption: str, headings: Sequence[Any], rows: Iterable[Sequence[Any]]) -> Component:
    """A table that scrolls sideways on a phone; each row's first cell is its heading."""
    head = element("tr", *(element("th", text, scope="col") for text in headings))
    body = [
        element("tr", element("th", first, scope="row"), *(element("td", cell) for cell in rest))
        for first, *rest in rows
    ]
    content = element("table", element("thead", head), element("tbody", body))
    return div("table", content, role="region", aria_label=caption, tabIndex="0")


def paragraphs(text: str) -> list[Component]:
    return [element("p", part.strip()) for part in text.split("\n\n") if part.strip()]


def verdict(met: bool, text: str | None = None) -> Component:
    words = text or ("target met" if met else "target missed")
    return element("span", words, className=f"verdict {'good' if met else 'bad'}")
