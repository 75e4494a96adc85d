"""What both modes of the Design view share: the answer, its Apply button and the remedies."""

import contextlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from dash.development.base_component import Component

from urllc_dash.analysis.design import Infeasible, Link, design
from urllc_dash.analysis.planning.words import remedy_text
from urllc_dash.figures.chart import Chart
from urllc_dash.scenario import Scenario
from urllc_dash.support.work_meter import TooMuchWork, widened
from urllc_dash.web.exchange.scene import TOO_MUCH, Pending, Scene
from urllc_dash.web.page.widgets import button, div, element, settings

_MOST_REMEDIES = 3
_WORK_FACTOR = 10  # a search is many evaluations, and its user can stop it


@dataclass(frozen=True)
class Answer:
    """The elements whose ids start with `name`."""

    name: str

    def elements(self, apply: Component) -> Component:
        words = div(
            "answer",
            element("p", id=f"{self.name}-answer", className="headline", role="status"),
            element("p", id=f"{self.name}-detail", className="help"),
        )
        remedies = [
            button(None, id=f"{self.name}-remedy{place}", css="remedy", hidden=True)
            for place in range(_MOST_REMEDIES)
        ]
        offers = div("row remedies", *remedies, role="group", aria_label="Changes that work")
        return div("", div("row spread", words, apply), offers)

    def solve(
        self, scene: Scene, link: Link, field: str, options: dict[str, Any]
    ) -> tuple[Link, Infeasible | None]:
        """The design, or the closest link and the refusal."""

        def solve() -> tuple[Link, Infeasible | None]:
            try:
                with widened(_WORK_FACTOR):
                    return design(link, field, **options), None
            except Infeasible as refusal:
                return refusal.closest, refusal.with_traceback(None)

        return scene.cache.remember(("design", field, _key(link, options)), solve, headline=True)

    def show(self, scene: Scene, words: Any, value: str, detail: str, keys: dict[str, str]) -> None:
        """Apply sets the `keys`."""
        scene.show(f"{self.name}-answer", words, **{"data-value": value})
        scene.show(f"{self.name}-detail", detail)
        scene.props[f"{self.name}-apply"] = {"disabled": not keys, "data-set": settings(keys)}
        for place in range(_MOST_REMEDIES):
            scene.props[f"{self.name}-remedy{place}"] = {"hidden": True}

    def show_pending(self, scene: Scene) -> None:
        words = "Stopped before the answer." if scene.request.stopped else "Working out the answer…"
        self.show(scene, words, "", "", {})

    def show_refusal(self, scene: Scene, error: Exception, message: str) -> None:
        detail = TOO_MUCH if isinstance(error, TooMuchWork) else message
        self.show(scene, "This question has no answer here.", "", detail, {})

    def show_remedies(
        self, scene: Scene, refusal: Infeasible | None, keys: Callable[[Any], dict[str, str]]
    ) -> None:
        """They take longer than the refusal, which does not wait for them."""
        if not refusal:
            return
        units = scene.state.units if isinstance(refusal.closest, Scenario) else None
        key = "remedies", refusal.field, _key(refusal.closest, vars(refusal.goal))
        with contextlib.suppress(Pending, TooMuchWork):
            found = scene.cache.remember(
                key, lambda: list(islice(refusal.remedies(), _MOST_REMEDIES)), headline=True
            )
            for place, remedy in enumerate(found):
                props = {
                    "hidden": False,
                    "disabled": False,
                    "data-set": settings(keys(remedy.link)),
                }
                text = remedy_text(remedy, refusal.field, units)
                scene.show(f"{self.name}-remedy{place}", text, **props)

    @staticmethod
    def chart(is_pending: bool, draw: Callable[..., Chart], *arguments: Any) -> Chart:
        """A map is drawn at the answer, so it waits for it."""
        if is_pending:
            raise Pending
        return draw(*arguments)


def _key(link: object, options: dict[str, Any]) -> Hashable:
    code = options.get("code")
    return tuple(vars(link).items()), tuple((options | {"code": code and code.to_text()}).items())
