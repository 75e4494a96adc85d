"""What the browser sends. It holds all the state, so any server can answer any request."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

from urllc_dash.support.notation import quoted

MOST_ENTRIES = 100
LONGEST_TEXT = 2000


@dataclass(frozen=True)
class Request:
    """Only the shape is checked here; whoever reads a value checks what it means.

    Attributes:
        state: the keys of the last accepted link.
        set, typed: changes to them, in the model's units and in the units shown.
        actions: buttons pressed since the last request.
        drawn: a fingerprint of each plot on the page, so that an unchanged one is not sent.
        mounted: the panels and cards whose contents the page already has.
        refused: texts that still stand in their boxes with a message, to be checked again.
        own: the fields of the user's scenario, which return when a lesson is left.
        serial: counts this tab's requests; the reply repeats it.
        tab: a random name, by which jobs know who still wants them.
        job: the `Work.job` of the last reply, if nothing has changed since.
        stopped: whether the user has stopped the slow work.
        hidden: for each plot, the `Series.label` of each trace hidden through its legend.
        dialog, export: the open dialog, and a file asked for, as "format:plot".
        page: the page's address, for the link to share.
        narrow: whether the window is as narrow as a phone's.
        data: what views keep in the browser: a code curve, an upload, whether to simulate.
        run: the simulation so far. It is only shown again, never computed from.
    """

    state: dict[str, str] = field(default_factory=dict)
    set: dict[str, str] = field(default_factory=dict)
    typed: dict[str, str] = field(default_factory=dict)
    actions: list[str] = field(default_factory=list)
    drawn: dict[str, str] = field(default_factory=dict)
    mounted: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    own: dict[str, str] = field(default_factory=dict)
    serial: int = 0
    tab: str = ""
    job: str = ""
    stopped: bool = False
    hidden: dict[str, list[str]] = field(default_factory=dict)
    dialog: str = ""
    export: str = ""
    page: str = ""
    dark: bool = False
    narrow: bool = False
    data: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] = field(default_factory=dict)

    @property
    def has_edits(self) -> bool:
        return bool(self.set or self.typed or self.actions)

    @classmethod
    def read(cls, message: object) -> Self:
        if not isinstance(message, dict):
            raise ValueError("a request must be an object")
        blank = cls()
        given = {f.name: message[f.name] for f in fields(cls) if f.name in message}
        for name, value in given.items():
            if type(value) is not type(getattr(blank, name)) or not _is_modest(name, value):
                raise ValueError(f"a request's {name} cannot be {quoted(value)}")
        return cls(**given)


def _is_modest(name: str, value: Any) -> bool:
    if name in ("data", "run") or isinstance(value, int):
        return True
    if name == "hidden":
        lists = (type(names) is list and _is_modest("", names) for names in value.values())
        return _is_modest("", list(value)) and all(lists)
    texts = [value] if isinstance(value, str) else list(value)
    if len(texts) > MOST_ENTRIES:
        return False
    texts += value.values() if isinstance(value, dict) else []
    return all(isinstance(text, str) and len(text) <= LONGEST_TEXT for text in texts)
