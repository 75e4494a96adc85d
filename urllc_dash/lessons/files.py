"""Reading lesson files. docs/teaching.md describes the format."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.plots import x_field
from urllc_dash.lessons.lesson import Lesson, Step
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.support.notation import quoted

FORMAT = 1
BUILTIN = Path(__file__).with_name("builtin")
_ORDER_PREFIX = re.compile(r"^\d+[-_ ]+")
_KINDS = {str: "text", int: "a whole number", list: "a list", dict: "a table"}


class LessonError(ValueError):
    """A faulty lesson; the message names the file and the cause."""


def load_lessons(folder: Path | None = None) -> dict[str, Lesson]:
    """The built-in lessons, then those in `folder`, by the name that links use.

    That name is the file's, without a leading number. A teacher's file is checked against the
    core, and replaces a built-in lesson of the same name.
    """
    lessons = _read_folder(BUILTIN, check=False)
    return lessons | _read_folder(folder, check=True) if folder else lessons


def _read_folder(folder: Path, check: bool) -> dict[str, Lesson]:
    lessons: dict[str, Lesson] = {}
    with _naming(str(folder)):
        paths = [p for p in folder.iterdir() if p.suffix.lower() == ".toml" and p.name[0] != "."]
        if not paths:
            raise ValueError("the folder holds no .toml lesson")
    for path in sorted(paths):
        if (name := _ORDER_PREFIX.sub("", path.stem)) in lessons or not name:
            raise LessonError(f"{path.name}: a lesson needs a name of its own, not {name!r}")
        lessons[name] = read_lesson(path, check)
    return lessons


def read_lesson(path: Path, check: bool = True) -> Lesson:
    with _naming(path.name):
        data = path.read_bytes()
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        table = tomllib.loads(data.decode(encoding))
        if (version := _take(table, "format", int, FORMAT)) != FORMAT:
            raise ValueError(f"format {version} is not known; this version reads format {FORMAT}")
        title, summary = _take(table, "title", str), _take(table, "summary", str, "")
        base, steps, cache = _take(table, "scenario", dict, {}), [], CurveCache()
        for number, entry in enumerate(_take(table, "step", list), start=1):
            with _naming(f"step {number}"):
                steps.append(_step(entry, base))
                if check:
                    steps[-1].check(cache)
        _refuse_rest(table)
        if not steps:
            raise ValueError("there is no [[step]]")
        return Lesson(title, summary, tuple(steps))


def _step(table: Any, base: dict[str, Any]) -> Step:
    if not isinstance(table, dict):
        raise ValueError("a step must be a [[step]] table")
    fields = _parsed(base | _take(table, "scenario", dict, {}))
    plot = _take(table, "plot", str, "violation")
    step = Step(
        scenario=Scenario().replace(**fields),
        plot=plot,
        x=x_field(plot, _take(table, "x", str, "") or None),
        controls=tuple(_take(table, "controls", list, [])),
        text=_take(table, "text", str),
        question=_take(table, "question", str),
        choices=tuple(_take(table, "choices", list)),
        answer=_take(table, "answer", int),
        reveal=_take(table, "reveal", str),
        claim=_take(table, "claim", str, ""),
        compare=_parsed(_take(table, "compare", dict, {})),
    )
    _refuse_rest(table)
    step.scenario.replace(**step.compare)
    for name in step.controls:
        if not isinstance(name, str) or name not in PARAMETERS:
            raise ValueError(f"controls must be among {', '.join(PARAMETERS)}, not {quoted(name)}")
    if not 2 <= len(step.choices) <= 9 or not all(isinstance(c, str) for c in step.choices):
        raise ValueError("choices must be a list of 2 to 9 texts")
    if not 1 <= step.answer <= len(step.choices):
        raise ValueError(f"answer must be from 1 to {len(step.choices)}, not {step.answer}")
    return step


def _parsed(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        name: PARAMETERS[name].parse(value)
        if isinstance(value, str) and name in PARAMETERS
        else value
        for name, value in fields.items()
    }


def _take(table: dict[str, Any], key: str, kind: type, default: Any = None) -> Any:
    if (value := table.pop(key, default)) is None:
        raise ValueError(f"{key} is missing")
    if type(value) is not kind:
        raise ValueError(f"{key} must be {_KINDS[kind]}, not {quoted(value)}")
    return value


def _refuse_rest(table: dict[str, Any]) -> None:
    if table:
        raise ValueError(f"{quoted(next(iter(table)))} is not a known key")


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise LessonError(f"{place}: save the file as UTF-8") from None
    except OSError as error:
        raise LessonError(f"{place}: {error.strerror}") from None
    except ValueError as error:
        raise LessonError(f"{place}: {error}") from None
