from html.parser import HTMLParser

import pytest
from dash import dcc
from dash.development.base_component import Component

from urllc_dash.web.page.layout import layout
from urllc_dash.web.page.markup import input_element, packed
from urllc_dash.web.page.widgets import button, div, element


class Reader(HTMLParser):
    def __init__(self, component):
        super().__init__()
        self.read = []
        self.feed(getattr(component, "data-markup"))

    def handle_starttag(self, tag, attributes):
        self.read.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.read.append(text)


def test_text_stays_text():
    text = """"><img src=x onerror='alert(1)'> &amp;"""
    inner = packed(div("inner", element("p", text, title=text), input_element(value=text)))
    assert Reader(packed(div("outer", inner))).read == [
        ("div", {"class": "inner"}),
        ("p", {"title": text}),
        text,
        ("input", {"value": text}),
    ]


def test_the_scripts_write_what_has_an_id():
    part = packed(div("row", button("Go", id="go", hidden=True, disabled=False), id="row"))
    attributes = {"id": "go", "class": "", "type": "button", "hidden": "", "data-live": ""}
    assert Reader(part).read == [("button", attributes), "Go"]
    assert (part.id, part.className, part.children) == ("row", "row", None)


def test_a_component_that_needs_dash_is_refused():
    with pytest.raises(TypeError, match="Graph is no HTML element"):
        packed(div("holder", dcc.Graph()))


def test_dash_has_few_components_to_visit():
    def count(node):
        if isinstance(node, list):
            return sum(map(count, node))
        return 1 + count(getattr(node, "children", None)) if isinstance(node, Component) else 0

    assert count(layout()) < 100
