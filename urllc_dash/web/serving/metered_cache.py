"""The server's `CurveCache`: shared, and with bounds on the work of a request and of a job."""

import hashlib
import logging
import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import lru_cache
from typing import Any, TypeVar

from urllc_dash.figures.curve_cache import CurveCache, Outputs, Varied, Wanted, curve_key
from urllc_dash.figures.sampling import is_dear_curve
from urllc_dash.scenario import Scenario
from urllc_dash.support.work_meter import Allowance, TooMuchWork, checkpoint, watched, work_limit
from urllc_dash.version import __version__
from urllc_dash.web.serving.jobs import Job
from urllc_dash.web.serving.second_core import Answer, Question
from urllc_dash.web.serving.store import Store
from urllc_dash.web.serving.turns import SHORT_SECONDS, Task

T = TypeVar("T")
# True and the value, or False and the exception to raise; None stands for TooMuchWork.
Entry = tuple[bool, Any]

CURVE_WORK = 1e10
HEADLINE_WORK = 4e10
# Processor seconds. A request leaves the rest to a job; a job is refused whatever it still lacks.
REQUEST_SECONDS = 0.35
JOB_SECONDS = 300.0
_SECOND_CORE_SECONDS = 0.45  # three times what the curves of a new SNR take there
# By the clock, with the waits for its turn; well before the page gives up and asks again.
_LONGEST_REQUEST_SECONDS = 1.8
_RENEW_SECONDS = 0.5  # well within the life of a claim in Redis
log = logging.getLogger(__name__)


class Pending(Exception):
    """The result is not there yet. The page will ask again."""


class _OverTime(BaseException):
    """Unlike `TooMuchWork` it is not cached, since what is cut short may be cheap by itself."""


class MeteredCache(CurveCache):
    """Finds what was computed before, and leaves the rest pending.

    Attributes:
        job: the job that works on the same scene.
        missed: whether anything was pending.
    """

    def __init__(self, store: Store, job: Job | None = None) -> None:
        super().__init__()
        self._store, self.job, self.missed = store, job, False
        self._on_second_core = _SECOND_CORE_SECONDS  # what is left of them

    def follow(self, key: Hashable, steps: Callable[[], Iterator[T]]) -> T | None:
        """The latest value that `steps()` has yielded in a job, or None. Its last is remembered.

        The steps have no work limit but the job's time, so they must bound themselves.
        """
        name = _name(key)
        if entry := self._find(name):
            return _value(entry)
        self.missed = True
        return self.job.partial.get(name) if self.job else None

    def has(self, key: Hashable) -> bool:
        """Whether `remember` has nothing to compute."""
        if key not in self._known and (entry := self._find(_name(key))) and entry[0]:
            self._known[key] = entry[1]
        return key in self._known

    def _find(self, name: str) -> Entry | None:
        return (self.job and self.job.results.get(name)) or self._store.get(name)

    def _fetch(self, key: Hashable, compute: Callable[[], T], headline: bool) -> T:
        name = _name(key)
        try:
            return _value(self._find(name) or self._compute(name, _metered(compute, headline)))
        except Pending:
            self.missed = True
            raise

    def _compute(self, name: str, entry: Callable[[], Entry]) -> Entry:
        raise Pending

    def expect(self, curves: Iterable[Wanted]) -> None:
        """A hint that these curves will soon be asked for."""

    @property
    def _has_second_core(self) -> bool:
        core = self._store.second_core
        return bool(core and self._store.admission.has_class and core.is_ready())

    def _ask(self, question: Question, task: Task, take_turn: Callable[[], None]) -> Answer | None:
        """In a class the second core gets the curves that were expected, and all with a table for
        each point, so that it keeps the tables. It gets the next dearest if it is idle while
        requests wait here; a short question would only wait there behind long ones.

        None if this process must compute.
        """
        store, core, head_start = self._store, self._store.second_core, self._store.head_start
        if not (core and head_start and self._has_second_core):
            return None
        begun = head_start.find(question)
        if begun and begun.done() and (answer := begun.result()) and answer.outputs:
            return self._counted(answer)
        relieves = "n" in question.varied and core.is_idle and store.turns.requests > 1
        if not (begun or relieves or is_dear_curve(question.scenario, question.varied)):
            return None
        with store.turns.away(task):
            answer = begun.result() if begun else None
            # A job has an allowance of its own, for what ran out of its request's.
            if not begun or (task.is_job and not (answer and answer.outputs)):
                (answer,) = core.ask([question], math.inf if task.is_long else task.arrived)
        take_turn()
        return answer and self._counted(answer)

    def _counted(self, answer: Answer) -> Answer:
        self._on_second_core -= answer.seconds
        return answer


class HastyCache(MeteredCache):
    """Computes for so many processor `seconds`, and then breaks off. It waits for nobody."""

    def __init__(self, store: Store, seconds: float) -> None:
        super().__init__(store)
        self.allow(seconds)

    def allow(self, seconds: float) -> None:
        """From now on, in place of what was left."""
        self._allowance = Allowance(seconds)

    def _compute(self, name: str, entry: Callable[[], Entry]) -> Entry:
        self._check(0)
        with watched(self._check):
            found = self._store.compute(name, entry)
        if found is None:
            raise Pending
        return found

    def _check(self, operations: float) -> None:
        if not self._allowance.covers(operations):
            raise Pending


class PreviewCache(HastyCache):
    """In a class, it also breaks off for any other request."""

    def _check(self, operations: float) -> None:
        super()._check(operations)
        if self._store.turns.requests > 1 and self._store.admission.has_class:
            raise Pending


class RequestCache(HastyCache):
    """One for each request, whose `task` has the turn. It computes if it is admitted, and only
    until a job is at its `scene`, a name for all that the request wants.

    Attributes:
        has_run_out: whether it broke off because the work is slow, and not for want of a turn.
    """

    def __init__(self, store: Store, task: Task, until_replied: ExitStack) -> None:
        # In a class, what is no longer short would only wait, and keep another from computing.
        super().__init__(store, SHORT_SECONDS if store.admission.has_class else REQUEST_SECONDS)
        self.scene, self.may_compute, self.has_run_out = "", True, False
        self._task, self._until_replied = task, until_replied

    def outputs(self, scenario: Scenario, varied: Varied, names: tuple[str, ...]) -> Outputs:
        question = Question(scenario, varied, names, self._on_second_core)
        if answer := self._ask(question, self._task, self._take_turn):
            if answer.outputs:
                return answer.outputs
            self.allow(-math.inf)
        self._check(0)
        return super().outputs(scenario, varied, names)

    def expect(self, curves: Iterable[Wanted]) -> None:
        head_start = self._store.head_start
        if not (head_start and self._has_second_core):
            return
        questions = [
            Question(curve.scenario, curve.varied, curve.together_with, self._on_second_core)
            for curve in curves
            if not self.has(curve_key(*curve))
        ]
        with suppress(Pending):
            if questions:
                self._check(0)
                head_start.begin(questions, self._task.arrived)

    def _take_turn(self) -> None:
        """As urgently as any reply, since that may be all that is left to do."""
        computes, self._task.computes = self._task.computes, False
        self._store.turns.offer(self._task)
        self._task.computes = computes

    def _check(self, operations: float) -> None:
        store, task = self._store, self._task
        if self.may_compute and not task.computes:
            self.may_compute = self._until_replied.enter_context(store.admission.enter())
            task.computes = self.may_compute
        if self.may_compute:
            has_turn = store.turns.offer(task, self._is_late)
            self.has_run_out = not self._allowance.covers(operations)
            self.may_compute = has_turn and not (self.has_run_out or store.jobs.is_at(self.scene))
            if not self.may_compute:  # the rest of its reply is as urgent as any
                task.computes = False
                store.turns.offer(task)
        if not self.may_compute:
            raise Pending

    def _is_late(self) -> bool:
        return time.monotonic() - self._task.arrived > _LONGEST_REQUEST_SECONDS


class JobCache(MeteredCache):
    """Computes all that is asked, in the job's turns, and hands it to the requests that follow."""

    job: Job

    def follow(self, key: Hashable, steps: Callable[[], Iterator[T]]) -> T | None:
        name = _name(key)

        def last() -> Entry:
            for value in steps():
                self.job.partial[name] = value
                self.job.news += 1
                checkpoint()
            return True, self.job.partial.get(name)

        return _value(self._find(name) or self._compute(name, last))

    def outputs(self, scenario: Scenario, varied: Varied, names: tuple[str, ...]) -> Outputs:
        """It has an allowance of its own on the second core. Work that only just outgrew its
        request is finished there, with the tables made so far, and not anew in spare time here."""
        task, question = self.job.task, Question(scenario, varied, names, self._on_second_core)
        if question.seconds > 0 and (answer := self._ask(question, task, checkpoint)):
            if answer.outputs:
                return answer.outputs
            task.used, self._on_second_core = max(task.used, SHORT_SECONDS), 0
        return super().outputs(scenario, varied, names)

    def _compute(self, name: str, entry: Callable[[], Entry]) -> Entry:
        job, store, renewed = self.job, self._store, time.monotonic()

        def pause(operations: float) -> None:
            nonlocal renewed
            if job.task.used > JOB_SECONDS:
                raise _OverTime
            if operations > HEADLINE_WORK:  # even of a wider limit, as it cannot be interrupted
                raise TooMuchWork
            store.jobs.pause(job)
            if time.monotonic() - renewed > _RENEW_SECONDS:
                store.keep_claim(name)
                renewed = time.monotonic()

        found: Entry | None
        try:
            pause(0)
            with watched(pause):
                while (found := store.compute(name, entry)) is None:
                    store.jobs.idle(job)
        except _OverTime:
            found = False, None
        except Exception as error:  # the requests must meet it too, without the wait
            if not isinstance(error, ValueError):  # those are refusals of the input
                log.exception("A job's computation failed")
            found = False, error
        job.results[name] = found
        job.news += 1
        return found


@lru_cache(256)  # most keys of a reply are those of the one before
def _name(key: Hashable) -> str:
    return hashlib.blake2s(repr((__version__, key)).encode()).hexdigest()


def _value(entry: Entry) -> Any:
    finished, value = entry
    if not finished:
        raise value.with_traceback(None) if value else TooMuchWork
    return value


def _metered(compute: Callable[[], Any], headline: bool) -> Callable[[], Entry]:
    """A refusal is cached like a result, so that it is paid for only once."""

    def entry() -> Entry:
        try:
            with work_limit(HEADLINE_WORK if headline else CURVE_WORK):
                return True, compute()
        except TooMuchWork:
            return False, None

    return entry
