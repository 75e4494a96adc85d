"""The frame around a plot: its title, x-axis switch, buttons and note."""

from dash.development.base_component import Component

from urllc_dash.figures.plots import PLOTS
from urllc_dash.scenario.parameters import Choice
from urllc_dash.web.page.markup import packed
from urllc_dash.web.page.widgets import div, element, icon_button
from urllc_dash.web.state.options import OPTIONS


def select(key: str, **props: str) -> Component:
    """A native drop-down, which the page's script ties to `key`."""
    choice = OPTIONS[key]
    assert isinstance(choice, Choice)
    options = [element("option", label, value=value) for value, label in choice.options.items()]
    return element(
        "select",
        *options,
        id=key,
        data_select=key,
        data_default=choice.default,
        aria_label=choice.label,
        **props,
    )


def labelled_select(key: str) -> Component:
    label = element("label", OPTIONS[key].label, htmlFor=key, className="name")
    return div("control", div("control-head", label, select(key)))


def empty_card(plot: str) -> Component:
    return element("section", id=f"{plot}-card", className="card plot", data_plot=plot, hidden=True)


def card(plot: str) -> list[Component]:
    """The graph itself is put into the holder when it is first shown."""
    switch = [select(f"{plot}_x")] if plot in PLOTS and f"{plot}_x" in OPTIONS else []
    tools = div(
        "tools",
        icon_button("help", "How is this computed?", data_dialog=f"method:{plot}"),
        icon_button("export", "Export", data_dialog=f"export:{plot}"),
        icon_button("present", "Present full screen", sets={"present": plot}),
    )
    return [
        packed(div("card-head", element("h2", id=f"{plot}-title"), *switch, tools)),
        element("p", id=f"{plot}-subtitle", className="subtitle", data_live=""),
        div(
            "layers",
            div("holder", id=f"{plot}-holder", role="group", aria_labelledby=f"{plot}-title"),
            div("sketch", aria_hidden="true"),
        ),
        element("p", id=f"{plot}-note", className="note", data_live=""),
    ]
