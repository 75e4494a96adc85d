"""From an upload to the curves in the link."""

import base64
import binascii
import dataclasses
from typing import Any

from urllc_dash.codes import CodeCurve, CodeCurveError, read_code_curve, read_code_curves
from urllc_dash.codes.curve import LONGEST_NAME
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.state.code_slots import checksum, with_curves
from urllc_dash.web.state.definition import State

_LONGEST_SUFFIX = 20


def load(scene: Scene) -> str:
    """Add the request's upload to the scene's codes. Returns why that failed, if it did.

    The tab gets the new curves to keep. It sends an upload again with other sizes, and then names
    the curves that it `replaces`.
    """
    state, upload, name = scene.state, scene.request.data["upload"], ""
    try:
        name, content = _content(upload)
        codes = _distinct(_read(content, name.rsplit(".", 1)[0], state), name, state, upload)
        keys = with_curves(state.options, codes, _replaced(upload))
    except CodeCurveError as error:
        return f"{name or 'That'} was not read: {error}."
    kept = {**state.kept, **{checksum(code): code for code in codes}}
    scene.state = _within(codes[0], dataclasses.replace(state, kept=kept).with_options(**keys))
    scene.data["curves"] = {checksum(code): code.to_dict() for code in codes}
    return ""


def _replaced(upload: dict[str, Any]) -> list[Any]:
    return upload["replaces"] if isinstance(upload.get("replaces"), list) else []


def _content(upload: Any) -> tuple[str, str | bytes]:
    match upload:
        case {"text": str(text)}:
            return "", text
        case {"name": str(name), "contents": str(address)}:
            try:
                return name[:200], base64.b64decode(address.partition(",")[2], validate=True)
            except (binascii.Error, ValueError):
                raise CodeCurveError("the upload is not base64") from None
    raise CodeCurveError("an upload must be a file or pasted text")


def _read(content: str | bytes, name: str, state: State) -> list[CodeCurve]:
    read = {"name": name, "n": state["code_n"], "k": state["code_k"]}
    if chosen := state["code_curves"].replace(",", " ").split():
        return [read_code_curve(content, **read, curve=one) for one in dict.fromkeys(chosen)]
    return read_code_curves(content, **read)


def _distinct(codes: list[CodeCurve], file: str, state: State, upload: Any) -> list[CodeCurve]:
    """A name that another curve has already gets the file's name, or a number."""
    staying = (one for one in state.codes.values() if checksum(one) not in _replaced(upload))
    taken, named = {one.name: checksum(one) for one in staying}, []
    for code in codes:
        stem = code.name[: LONGEST_NAME - _LONGEST_SUFFIX - 3]
        suffixes = [file.rsplit(".", 1)[0][:_LONGEST_SUFFIX], *map(str, range(2, len(taken) + 3))]
        others = [
            f"{stem} ({text})"
            for text in suffixes
            if text not in ("", code.name) and text.isprintable()
        ]
        for name in (code.name, *others):
            renamed = dataclasses.replace(code, name=name)
            if taken.setdefault(name, checksum(renamed)) == checksum(renamed):
                break
        named.append(renamed)
    return named


def _within(code: CodeCurve, state: State) -> State:
    """A new curve brings the SNR to where the code was observed, if it is elsewhere."""
    least, most = NUMBERS["snr_db"].limits
    observed = [snr for snr in code.snr_db if least <= snr <= most]
    if not observed or code.snr_db[0] <= state.scenario.snr_db <= code.snr_db[-1]:
        return state
    middle = observed[len(observed) * 3 // 4]
    rounded = min(max(round(middle, 1), observed[0]), observed[-1])
    return state.with_scenario(state.scenario.replace(snr_db=rounded))
