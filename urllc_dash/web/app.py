"""The app factory, and the wiring of the page's two lanes."""

import logging
from operator import methodcaller
from pathlib import Path
from typing import Any

import orjson
from dash import ClientsideFunction, Dash, Input, Output, State
from flask import Flask, Response, abort, request

from urllc_dash.lessons.files import load_lessons
from urllc_dash.web.exchange.messages import NoNews, Refusal, Reply
from urllc_dash.web.exchange.preview import preview
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.page.layout import FIRST_SCRIPT, INDEX, layout
from urllc_dash.web.page.polyfill import trim_polyfill
from urllc_dash.web.serving.http import compress, harden
from urllc_dash.web.serving.interpreter import tune_process
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings

_DESCRIPTION = "How often does a short packet miss its deadline? Exact far into the tail."


def create_app(settings: Settings | None = None) -> Dash:
    """The dashboard; its WSGI application is `.server`. Settings default to the environment's."""
    settings = settings or Settings.from_environment()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    lessons, server = load_lessons(settings.lessons), Flask(__name__, static_folder=None)
    store = Store(server, settings)
    compress(server)
    server.after_request(trim_polyfill)  # Flask runs the last added first
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash takes a Flask app but does not say so
        assets_folder=str(_assets()),
        url_base_pathname=settings.url_prefix,
        title="urllc-dash",
        update_title=None,
        index_string=INDEX,
        meta_tags=[{"name": "description", "content": _DESCRIPTION}],
        add_log_handler=False,
        # A reply reaches the gate 10 ms sooner than through a clientside callback on its store.
        hooks={"request_post": "(_, { reply }) => urllc.receive(reply.data)"},
        enable_mcp=False,
        shared_storage=None,
        suppress_callback_exceptions=True,  # the upload box appears with its view
    )
    app.layout = layout()

    @app.callback(Output("reply", "data"), Input("request", "data"), prevent_initial_call=True)
    def answer(message: Any) -> Reply | NoNews | Refusal:
        try:
            return _plain(respond(message, lessons, store))
        except Exception:  # Dash would tell the page nothing
            logging.getLogger(__name__).exception("A request failed")
            return Refusal(serial=0, refused="The server failed on this change. Its log says why.")

    @server.post(f"{settings.url_prefix}preview", endpoint="preview")
    def quick_answer() -> Response:
        try:
            message = orjson.loads(request.get_data())
            sketch = preview(message, lessons, store, ahead="ahead" in request.args)
        except ValueError as error:
            abort(400, f"This is not a request that the page makes: {error}.")
        return Response(orjson.dumps(sketch), mimetype="application/json")

    def in_browser(function: str, *arguments: Input | State, first: bool = False) -> None:
        script = ClientsideFunction("urllc", function)
        app.clientside_callback(script, *arguments, prevent_initial_call=not first)

    in_browser("start", Input("config", "data"), first=True)
    in_browser("upload", Input("code-upload", "contents"), State("code-upload", "filename"))
    harden(app, store, settings, FIRST_SCRIPT)
    tune_process()
    return app


def _plain(message: Any) -> Any:
    """One component anywhere in a reply makes Dash walk through all of it, figures and all."""
    for props in message.get("props", {}).values():
        if not isinstance(children := props.get("children", ""), str):
            props["children"] = _as_json(children)
    if message.get("parts"):
        message["parts"] = _as_json(message["parts"])
    return message


def _as_json(components: Any) -> Any:
    return orjson.loads(orjson.dumps(components, default=methodcaller("to_plotly_json")))


def _assets() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    here = Path(__file__).parent
    return here / "assets" if (here / "assets").is_dir() else here.parent.parent / "assets"
