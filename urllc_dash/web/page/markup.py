"""Parts of the page that Dash does not look into.

Each callback makes Dash visit every component on the page some fifty times. So what has a fixed
structure, as the controls have, travels as HTML in one attribute of its outermost element.
`assets/1-show.js` unpacks it, and from then on writes its texts and attributes itself.
"""

from html import escape
from typing import Any

from dash.development.base_component import Component

_ATTRIBUTES = {"className": "class", "htmlFor": "for"}


class Markup(str):
    """HTML. Any other string is text, and is escaped."""


def packed(component: Component) -> Component:
    """The same element with its contents, which must be HTML elements or text, as markup."""
    props = component.to_plotly_json()["props"]
    return type(component)(**props | {"children": None, "data-markup": _html(props["children"])})


def input_element(**attributes: str) -> Markup:
    """The browser's own `input`, which Dash does not have. It only works inside `packed`."""
    return Markup(f"<input{_attributes(attributes)}>")


def _html(node: Any) -> str:
    if isinstance(node, list):
        return "".join(map(_html, node))
    if not isinstance(node, Component):
        return node if isinstance(node, Markup) else escape("" if node is None else str(node))
    parts = node.to_plotly_json()
    if parts["namespace"] != "dash_html_components":
        raise TypeError(f"{parts['type']} is no HTML element, so Dash itself has to draw it")
    tag, props = parts["type"].lower(), dict(parts["props"])
    contents = props.pop("data-markup", "") + _html(props.pop("children"))
    return f"<{tag}{_attributes(props)}>{contents}</{tag}>"


def _attributes(props: dict[str, Any]) -> str:
    """Whatever has an id is `data-live`, since Dash could not find it."""
    live = {"data-live": ""} if "id" in props else {}
    return "".join(
        f' {_ATTRIBUTES.get(name, name)}="{"" if value is True else escape(str(value))}"'
        for name, value in (props | live).items()
        if value is not False and value is not None
    )
