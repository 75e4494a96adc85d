"""Questions that go to the second core before their answers are needed.

A request then does the rest of its work meanwhile, and takes as long as the slower of the two
cores rather than as both together.
"""

import threading
from collections.abc import Hashable, Iterable
from concurrent.futures import Future
from itertools import zip_longest

from cachetools import TTLCache

from urllc_dash.web.serving.second_core import Answer, Question, SecondCore

_MOST_KEPT, _KEPT_SECONDS = 256, 3.0  # more and longer than the requests that compute at once


class HeadStart:
    def __init__(self, core: SecondCore) -> None:
        self._core, self._lock = core, threading.Lock()
        self._begun: TTLCache[Hashable, Future[Answer | None]] = TTLCache(_MOST_KEPT, _KEPT_SECONDS)

    def begin(self, questions: Iterable[Question], arrived: float) -> None:
        """Each only once, however many tabs of a class make the same move."""
        new: list[tuple[Question, Future[Answer | None]]] = []
        with self._lock:
            for question in questions:
                if _subject(question) not in self._begun:
                    new.append((question, self._begun.setdefault(_subject(question), Future())))

        def ask() -> None:
            answers: list[Answer | None] = []
            try:
                answers = self._core.ask([question for question, _ in new], arrived)
            finally:
                for (_, future), answer in zip_longest(new, answers):
                    future.set_result(answer)

        if new:
            threading.Thread(target=ask, name="head start", daemon=True).start()

    def find(self, question: Question) -> Future[Answer | None] | None:
        with self._lock:
            return self._begun.get(_subject(question))


def _subject(question: Question) -> Hashable:
    return question.scenario, tuple(question.varied.items()), question.names
