"""One plot and a few controls, for a frame in a course page or a slide."""

from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.state.definition import Errors, query


def narrow(scene: Scene, errors: Errors) -> None:
    """Leave only what the link embeds of all that the view has put into `scene`."""
    plot, controls = scene.state["embed"], scene.state["controls"]
    if plot == "off" or not scene.charts:
        return
    if plot not in scene.charts:
        known = ", ".join(scene.charts)
        errors["embed"] = f"embed must be a plot of this view ({known}), not {plot}"
        plot = next(iter(scene.charts))
    scene.charts = {plot: scene.charts[plot]}
    if controls:
        offered = {*scene.main, *scene.folded}
        scene.main = [key for key in controls.split(",") if key in offered]
    scene.folded = ()


def embedding_link(scene: Scene, plot: str) -> str:
    """The address of `plot` alone, with the main controls that are not hidden."""
    state = scene.state
    shown = [key for key in scene.main if key in PARAMETERS and not state.hidden & {key, "all"}]
    alone = state.with_options(embed=plot, controls=",".join(shown) or "none", hide="")
    return f"{scene.request.page}?{query(alone.texts())}"
