"""What the server sends. `assets/0-gate.js` declares the same types for the scripts."""

from typing import Any, Literal, TypedDict

from dash.development.base_component import Component

from urllc_dash.web.page.widgets import Props


class Work(TypedDict):
    """Why a reply is not complete.

    Attributes:
        status: "continued" if the rest is only left to the next request, and no job is at it.
        job: names the job and what it had finished; the next request repeats it.
        retry_ms: when to ask again.
    """

    status: Literal["continued", "running", "refused", "stopped"]
    text: str
    job: str
    retry_ms: int


class Plot(TypedDict):
    """A figure.

    Attributes:
        mark: its fingerprint.
        picks: what a click sets: for "x" and on a map "y", the key, its factor and if it is whole.
        factors: from the model's units to those of the two axes.
    """

    figure: dict[str, Any]
    mark: str
    picks: dict[str, tuple[str, float, bool]]
    factors: tuple[float, float]


class Reply(TypedDict):
    """The changes that the page has to make.

    Attributes:
        state, query: the keys of the link, and the same as text.
        own: the scenario to return to from a lesson.
        errors: messages, by the key that they are about.
        parts: the contents of panels and cards that are shown for the first time.
        props: properties of components, by id.
        shown, plots, waiting: the view's plots, those that changed, and those still to come.
        progress: the share of the slow work that is done, if the view can tell.
        previewed: whether the view has a preview, so that a drag need not wait for replies.
    """

    serial: int
    state: dict[str, str]
    query: str
    own: dict[str, str]
    errors: dict[str, str]
    dialog: bool
    parts: dict[str, list[Component]]
    props: Props
    shown: list[str]
    plots: dict[str, Plot]
    waiting: list[str]
    data: dict[str, Any]
    download: dict[str, Any] | None
    work: Work | None
    progress: float | None
    previewed: bool


class NoNews(TypedDict):
    """The job has finished nothing since the last reply."""

    serial: int
    work: Work


class Refusal(TypedDict):
    serial: int
    refused: str


class Stroke(TypedDict):
    """A curve or a marker of a preview, in the model's units.

    Attributes:
        name: the label of its series.
        pen: its colour, and its width and dash or its radius.
    """

    name: str
    x: list[float]
    y: list[float]
    pen: dict[str, Any]


class Preview(TypedDict):
    """What could be recomputed at once: texts and attributes by id, and strokes by plot. The
    page asks for no other preview for `pause_ms`."""

    props: Props
    plots: dict[str, list[Stroke]]
    pause_ms: int
