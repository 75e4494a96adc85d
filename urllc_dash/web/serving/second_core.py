"""A process that computes dear curves, so that a server of one process can use a second core.

It is started when a class arrives, and ends with its input, so it never outlives the server. It
only ever saves time: while it is starting, busy or gone, the server computes for itself.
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
from pathlib import Path
from typing import IO, NamedTuple, cast

from threadpoolctl import threadpool_limits

from urllc_dash.figures.curve_cache import CurveCache, Outputs, Varied
from urllc_dash.scenario import Scenario
from urllc_dash.support.work_meter import Allowance, watched

_MOST_QUESTIONS = 3  # beyond so many in line, the server's own core is the quicker
_IMPORT_ROOT = Path(__file__).parents[3]  # the folder that holds the package
log = logging.getLogger(__name__)


class Answer(NamedTuple):
    """`outputs` is None if the time that was allowed did not do."""

    outputs: Outputs | None
    seconds: float


class _OutOfTime(Exception):
    pass


class SecondCore:
    """`answered` counts the curves that it has computed."""

    def __init__(self) -> None:
        self.answered = 0
        self.process: subprocess.Popen[bytes] | None = None
        self._started, self._pipe = threading.Lock(), threading.Lock()
        self._places = threading.Semaphore(_MOST_QUESTIONS)

    def is_ready(self) -> bool:
        """The first call starts it."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._start, daemon=True).start()
        return self.process is not None

    def ask(
        self, scenario: Scenario, varied: Varied, names: tuple[str, ...], seconds: float
    ) -> Answer | None:
        """What `CurveCache.outputs` gives within so many processor `seconds`; None if the caller
        must compute it, as it must to meet any error."""
        if not self._places.acquire(blocking=False):
            return None
        try:
            if not self._pipe.acquire(timeout=_MOST_QUESTIONS * max(seconds, 0)):
                return None
            try:
                return self._exchange((scenario, varied, names, seconds))
            finally:
                self._pipe.release()
        finally:
            self._places.release()

    def _exchange(self, question: object) -> Answer | None:
        if not (process := self.process):
            return None
        try:
            _send(question, cast(IO[bytes], process.stdin))
            answer = pickle.load(cast(IO[bytes], process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            log.warning("The process for the second core has ended; going on with one core")
            self.close()
            return None
        self.answered += bool(answer and answer[0])
        return answer and Answer(*answer)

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


def _answer(
    cache: CurveCache, scenario: Scenario, varied: Varied, names: tuple[str, ...], seconds: float
) -> tuple[Outputs | None, float] | None:
    began, allowance = time.thread_time(), Allowance(seconds)

    def check(operations: float) -> None:
        if not allowance.covers(operations):
            raise _OutOfTime

    try:
        with watched(check):
            return cache.outputs(scenario, varied, names), time.thread_time() - began
    except _OutOfTime:
        return None, time.thread_time() - began
    except Exception:
        return None


def _serve(questions: IO[bytes], answers: IO[bytes]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    threadpool_limits(1)
    cache = CurveCache()
    with contextlib.suppress(EOFError, BrokenPipeError):
        _send("ready", answers)
        while True:
            _send(_answer(cache, *pickle.load(questions)), answers)


if __name__ == "__main__":
    _serve(sys.stdin.buffer, sys.stdout.buffer)
