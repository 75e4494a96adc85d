"""The exchangeable parts of a link, and the registries in which they are declared.

Each stage keeps a `Registry` of its own kind of part, under the name of the `Scenario` field that
chooses among them. Validation, selectors, flags and URL keys all read it, so a part that is added
there is known everywhere.
"""

import inspect
from abc import ABC
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from urllc_dash.scenario.parameters import ParameterError

if TYPE_CHECKING:
    from urllc_dash.scenario.definition import Scenario


class Conflict(ParameterError):
    """Values that do not go together.

    In `template`, {field} stands for a field with its value. The library spells that
    `bound=normal`, and the page uses its own labels. `values` lists the
    most likely culprit first.
    """

    def __init__(self, template: str, values: Mapping[str, Any]) -> None:
        self.template, self.values = template, dict(values)
        super().__init__(self.worded("{}={}".format), *values)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.template, self.values)

    def worded(self, spell: Callable[[str, Any], str]) -> str:
        return self.template.format_map({k: spell(k, value) for k, value in self.values.items()})


def conflict(scenario: "Scenario", template: str, *fields: str) -> Conflict:
    return Conflict(template, {name: getattr(scenario, name) for name in fields})


def not_covered(scenario: "Scenario", field: str, other: str, hint: str = "") -> Conflict:
    """The usual conflict: the value of `field` is not covered with that of `other`."""
    template = f"{{{field}}} is not covered with {{{other}}}" + (f": {hint}" if hint else "")
    return conflict(scenario, template, field, other)


class Pen(NamedTuple):
    """How a part's curves are drawn: its colour on a light and on a dark page, and its dash."""

    light: str
    dark: str
    dash: str = "solid"


class Part(ABC):  # each kind of part adds its own abstract methods
    """What every part declares.

    Attributes:
        name: its value in a scenario, a flag or a URL.
        label: its name on the page.
        fields: the scenario's fields that it reads and that other parts of its kind may not.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    fields: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def conflict(cls, scenario: "Scenario") -> Conflict | None:
        """Why this part cannot be combined with the rest of `scenario`, if it cannot."""
        return None


T = TypeVar("T")
REGISTRIES: dict[str, "Registry[Any]"] = {}
Check = Callable[["Scenario"], Conflict | None]
# What can object to each choice of parts that a scenario has made so far.
CHECKS: dict[tuple[str, ...], list[Check]] = {}


class Registry(Mapping[str, T], Generic[T]):
    """The parts among which `field` chooses, by name, in the order of their declaration.

    Under `exclusive`, a scenario may not set a field that belongs only to other parts. Otherwise
    such a field is ignored.
    """

    def __init__(self, field: str, *, exclusive: bool = False) -> None:
        self.field, self.exclusive = field, exclusive
        self.parts: dict[str, Any] = {}
        self._foreign: dict[str, tuple[str, ...]] = {}
        REGISTRIES[field] = self

    def add(self, part: T) -> T:
        """Declare a part, given as a class or an instance. A half-declared one is a TypeError."""
        kind: Any = part if isinstance(part, type) else type(part)
        declared = (
            name
            for base in kind.__mro__
            for name, annotation in inspect.get_annotations(base).items()
            if "ClassVar" in str(annotation)
        )
        if missing := {name for name in declared if not hasattr(kind, name)} | set(
            kind.__abstractmethods__
        ):
            raise TypeError(f"{self.field} {kind.__name__} lacks {', '.join(sorted(missing))}")
        if kind.name in self.parts:
            raise TypeError(f"{self.field} {kind.name} is declared twice")
        self.parts[kind.name] = part
        self._changed()
        return part

    def remove(self, name: str) -> None:
        del self.parts[name]
        self._changed()

    def _changed(self) -> None:
        self._foreign.clear()
        CHECKS.clear()

    def foreign_fields(self, name: str) -> tuple[str, ...]:
        """The fields that other parts read and the part `name` does not."""
        if name not in self._foreign:
            every = dict.fromkeys(f for part in self.parts.values() for f in part.fields)
            self._foreign[name] = tuple(f for f in every if f not in self.parts[name].fields)
        return self._foreign[name]

    def __getitem__(self, name: str) -> T:
        if name not in self.parts:
            raise KeyError(f"{self.field} {name!r} is not declared; there are {', '.join(self)}")
        return self.parts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.parts)

    def __len__(self) -> int:
        return len(self.parts)


class Labels(Mapping[str, str]):
    """The label of each part that `field` can choose, whenever that was declared."""

    def __init__(self, field: str) -> None:
        self._field = field

    def __getitem__(self, name: str) -> str:
        return REGISTRIES[self._field][name].label

    def __iter__(self) -> Iterator[str]:
        return iter(REGISTRIES[self._field])

    def __len__(self) -> int:
        return len(REGISTRIES[self._field])
