"""A process that computes dear curves, so that a server of one process can use a second core.

It is started when a class arrives, and ends with its input, so it never outlives the server. It
only ever saves time: while it is starting, stuck or gone, the server computes for itself.
"""

import contextlib
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from urllc_dash.figures.curve_cache import CurveCache, Outputs, Varied
from urllc_dash.scenario import Scenario
from urllc_dash.support.memo import MEMO_BYTES, resize
from urllc_dash.support.work_meter import Allowance, watched
from urllc_dash.web.serving.interpreter import release_memory, tune_process

# Only a line this slow is left: the server's own core lacks the tables, and makes all replies.
_LONGEST_WAIT_SECONDS = 1.0
_STUCK_SECONDS = 10.0  # many times what its questions are allowed
_MOST_SENT = 2  # so that it need not rest until a busy server has taken its answer
# Thirty tabs that each roam by themselves come back to about 100 MB of tables.
_MEMO_BYTES = 2 * MEMO_BYTES
_TRIPS_PER_RELEASE = 50  # some ten seconds of a busy class
_IMPORT_ROOT = Path(__file__).parents[3]  # the folder that holds the package
log = logging.getLogger(__name__)


class Question(NamedTuple):
    """The arguments of `CurveCache.outputs`, and the processor `seconds` that it may take."""

    scenario: Scenario
    varied: Varied
    names: tuple[str, ...]
    seconds: float


class Answer(NamedTuple):
    """`outputs` is None if the time that was allowed did not do."""

    outputs: Outputs | None
    seconds: float


class _Turn(NamedTuple):
    asked: float


class _OutOfTime(Exception):
    pass


class SecondCore:
    """`answered` counts the curves that it has computed."""

    def __init__(self) -> None:
        self.answered = 0
        self.process: subprocess.Popen[bytes] | None = None
        self._started, self._changed = threading.Lock(), threading.Condition()
        self._line: list[float] = []  # when the request of each waiting question arrived
        self._sent: list[_Turn] = []  # the messages that it has, in the order of its answers

    @property
    def is_idle(self) -> bool:
        return not (self._sent or self._line)

    def is_ready(self) -> bool:
        """The first call starts it."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._start, daemon=True).start()
        return self.process is not None

    def ask(self, questions: Sequence[Question], arrived: float = 0.0) -> list[Answer | None]:
        """None where the caller must compute, as it must to meet any error.

        The time that one question takes counts against the next. A request may ask several times,
        so they are taken in the order in which their requests `arrived`: it then waits only once.
        """
        unanswered: list[Answer | None] = [None] * len(questions)
        turn = _Turn(time.monotonic())
        try:
            with self._changed:
                if not (self._is_next(arrived) and (process := self.process)):
                    return unanswered
                self._sent.append(turn)
                _send([*map(tuple, questions)], cast(IO[bytes], process.stdin))
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._sent[0] is turn)
            answers = pickle.load(cast(IO[bytes], process.stdout))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            if self.process:
                log.warning("The process for the second core has ended; going on with one core")
                self.close()
            return unanswered
        finally:
            with self._changed:
                self._sent = [other for other in self._sent if other is not turn]
                self._changed.notify_all()
        self.answered += sum(bool(answer and answer[0]) for answer in answers)
        return [answer and Answer(*answer) for answer in answers]

    def _is_next(self, arrived: float) -> bool:
        """Wait in line, but not for ever. A stuck process is ended, to free those that it holds."""
        if self._sent and self.process and time.monotonic() - self._sent[0].asked > _STUCK_SECONDS:
            self.process.kill()
        self._line.append(arrived)
        try:
            return self._changed.wait_for(
                lambda: len(self._sent) < _MOST_SENT and arrived == min(self._line),
                _LONGEST_WAIT_SECONDS,
            )
        finally:
            self._line.remove(arrived)

    def close(self) -> None:
        process, self.process = self.process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()

    def _start(self) -> None:
        # It must run this very copy of the package, wherever that was found.
        paths = [str(_IMPORT_ROOT), *filter(None, sys.path)]
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            )
            pickle.load(cast(IO[bytes], process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            log.warning("No process for a second core (%r); going on with one", error)
        else:
            self.process = process


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _answers(cache: CurveCache, questions: list[Any]) -> list[tuple[Outputs | None, float] | None]:
    began = time.thread_time()
    return [
        _answer(cache, *curve, seconds=seconds - (time.thread_time() - began))
        for *curve, seconds in questions
    ]


def _answer(
    cache: CurveCache, scenario: Scenario, varied: Varied, names: tuple[str, ...], *, seconds: float
) -> tuple[Outputs | None, float] | None:
    began, allowance = time.thread_time(), Allowance(seconds)

    def check(operations: float) -> None:
        if not allowance.covers(operations):
            raise _OutOfTime

    try:
        check(0)
        with watched(check):
            return cache.outputs(scenario, varied, names), time.thread_time() - began
    except _OutOfTime:
        return None, time.thread_time() - began
    except Exception:
        return None


def _serve(questions: IO[bytes], answers: IO[bytes]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    tune_process()
    resize(_MEMO_BYTES)
    cache = CurveCache()
    with contextlib.suppress(EOFError, BrokenPipeError):
        _send("ready", answers)
        while True:
            for _ in range(_TRIPS_PER_RELEASE):
                _send(_answers(cache, pickle.load(questions)), answers)
            release_memory()


if __name__ == "__main__":
    _serve(sys.stdin.buffer, sys.stdout.buffer)
