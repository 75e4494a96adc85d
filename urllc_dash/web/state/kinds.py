"""The kinds of URL key that are no field of a scenario."""

from dataclasses import dataclass

from urllc_dash.scenario.parameters import Choice, Number, Parameter


@dataclass(frozen=True, kw_only=True)
class Text(Parameter):
    """One line of free text."""

    default: str = ""
    help: str = ""
    longest: int = 60

    @property
    def allowed(self) -> str:
        return f"one line of at most {self.longest} characters"

    def check(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.longest or not value.isprintable():
            raise self.refusal(value)
        return value

    def parse(self, text: str) -> str:
        return self.check(" ".join(text.split()))


@dataclass(frozen=True, kw_only=True)
class Names(Text):
    """Some of the `known` names, with commas between them. `kind` says which those are."""

    known: tuple[str, ...]
    kind: str
    longest: int = 400

    @property
    def allowed(self) -> str:
        return self.kind

    def parse(self, text: str) -> str:
        names = dict.fromkeys(text.replace(",", " ").split())
        if unknown := [name for name in names if name not in self.known]:
            raise self.refusal(unknown[0])
        return self.check(",".join(names))


def choice(name: str, label: str, options: dict[str, str], help: str = "") -> Choice:
    return Choice(name=name, label=label, options=options, default=next(iter(options)), help=help)


def switch(name: str, label: str, help: str) -> Choice:
    return choice(name, label, {"off": "Off", "on": "On"}, help)


def count(name: str, label: str, default: int | None, low: int, high: int, **more: str) -> Number:
    limits, unset = (low, high), more.get("unset", "")
    return Number(
        name=name, label=label, default=default, limits=limits, slider=(*limits, 1), whole=True,
        unset=unset, help=more.get("help", ""),
    )  # fmt: skip
