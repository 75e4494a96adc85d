"""A class on one server: 60 clients for a minute, each moving a control every 3 s, on loopback.

Half follow one lesson and half roam. Every other move of a slider is a drag, and five more clients
keep opening slow links. `python -m benchmarks.load [waitress|gunicorn] [rounds]` reports the worst
round; Linux only.
"""

import math
import random
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count, cycle
from typing import Any

from benchmarks.harness import SERVERS, Client, Server, running, stolen_seconds
from benchmarks.ratio import Ratio, percentile_95, report_worst
from benchmarks.slow_links import OTHER_LINKS, SHARED_LINK, open_slow
from urllc_dash import Scenario, evaluate
from urllc_dash.lessons.files import load_lessons
from urllc_dash.web.serving.admission import CLASS_SECONDS
from urllc_dash.web.serving.jobs import LEASE_SECONDS

CLIENTS, SECONDS, PAUSE = 60, 60, 3
_LESSON = "sawtooth"
_SLOW_LINKS = (SHARED_LINK, *OTHER_LINKS[:4])
_DRAG_SECONDS, _DRAG_STEPS = 0.5, 10
# New SNRs and then a short round fill the bounded caches, so that any later growth is a leak. The
# result cache is made small for that, which can only slow the answers.
_WARM_UP_MOVES, _WARM_UP_SECONDS = 100, 21
_CACHE = {"URLLC_DASH_CACHE_MB": "8"}
_VARIANTS = count()
Script = Iterator[tuple[dict[str, Any], Scenario]]


@dataclass
class _Record:
    """`shown` has each delay violation that a client got, with the scenario it had asked for."""

    milliseconds: list[float] = field(default_factory=list)
    shown: list[tuple[Scenario, float]] = field(default_factory=list)
    clients: list[Client] = field(default_factory=list)
    previews: list[bool] = field(default_factory=list)

    def new_client(self, url: str) -> Client:
        self.clients.append(client := Client(url))
        return client


def _roamer(rng: random.Random, shift: float) -> Script:
    scenario = Scenario()
    while True:
        choices = {
            "snr_db": round(rng.randint(-30, 80) / 10 + shift, 3),
            "n": rng.randint(20, 250),
            "k": rng.randint(10, 64),
            "arrival_rate": float(f"{10 ** (rng.randint(-80, -45) / 20):.3g}"),
            "threshold": rng.randint(80, 200) / 4,
            "policy": rng.choice(["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"]),
        }
        change = dict([rng.choice(list(choices.items()))])
        yield change, (scenario := scenario.replace(**change))


def _student(rng: random.Random) -> Script:
    for number, step in cycle(list(enumerate(load_lessons()[_LESSON].steps, start=1))):
        yield {"lesson": _LESSON, "step": number}, step.scenario
        yield {"guess": rng.randint(1, len(step.choices))}, step.scenario
        for _ in range(4):
            n = rng.randint(40, 200)
            yield {"n": n}, step.scenario.replace(n=n)


def _timed(client: Client, **keys: Any) -> tuple[float, dict[str, Any]]:
    start = time.perf_counter()
    reply = client.move(**keys)
    if reply["errors"]:
        raise RuntimeError(f"{keys} was refused: {reply['errors']}")
    return 1000 * (time.perf_counter() - start), reply


def _readout(reply: dict[str, Any]) -> float:
    return float(reply["props"].get("delay_violation", {}).get("data-value", "nan"))


def _drag(client: Client, key: str, old: Scenario, new: Scenario, record: _Record) -> None:
    """As the page does: one preview in flight, then the newest value, and a pause if told."""
    first, last, start = getattr(old, key), getattr(new, key), time.monotonic()
    while (step := int((time.monotonic() - start) / _DRAG_SECONDS * _DRAG_STEPS) + 1) < _DRAG_STEPS:
        value = type(last)(float(f"{first + (last - first) * step / _DRAG_STEPS:.3g}"))
        sketch = client.preview(**{key: value})
        record.previews.append(bool(sketch["props"]))
        record.shown.append((new.replace(**{key: value}), _readout(sketch)))
        paused = min(time.monotonic() + sketch["pause_ms"] / 1000, start + _DRAG_SECONDS)
        moves_on = start + step * _DRAG_SECONDS / _DRAG_STEPS
        time.sleep(max(max(moves_on, paused) - time.monotonic(), 0))


def _attend(url: str, number: int, start: float, seconds: int, record: _Record) -> None:
    rng, client, old = random.Random(number), record.new_client(url), Scenario()
    # Each round has SNRs of its own, so that it finds nothing that an earlier one has computed.
    script = _student(rng) if number % 2 else _roamer(rng, number // CLIENTS / 100)
    start += rng.uniform(0, PAUSE)
    for turn, (keys, scenario) in zip(range(seconds // PAUSE), script, strict=False):
        time.sleep(max(start + turn * PAUSE - time.monotonic(), 0))
        key = next(iter(keys))
        if isinstance(getattr(old, key, None), int | float) and rng.random() < 0.5:
            _drag(client, key, old, scenario, record)
        milliseconds, reply = _timed(client, **keys)
        record.milliseconds.append(milliseconds)
        if "violation" in reply["plots"] and key != "lesson":  # a new step hides its curves
            if not (traces := reply["plots"]["violation"]["figure"]["data"]):
                raise RuntimeError(f"the violation was not drawn for {scenario}")
            record.shown.append((scenario, traces[-1]["y"][0] or 0))
        record.shown.append((old := scenario, _readout(reply)))


def _keep_opening(url: str, link: str, end: float, record: _Record) -> int:
    """How many variants of the slow link were answered."""
    answered = 0
    while open_slow(record.new_client(url), link, next(_VARIANTS), end) == "answered":
        answered += 1
    return answered


def _lesson_hour(server: Server, number: int, seconds: int) -> _Record:
    record, start, url = _Record(), time.monotonic(), server.url
    processor, stolen = server.processor_seconds(), stolen_seconds()
    with ThreadPoolExecutor(CLIENTS + len(_SLOW_LINKS)) as pool:
        end = start + seconds
        slow = [pool.submit(_keep_opening, url, link, end, record) for link in _SLOW_LINKS]
        numbers = range(number * CLIENTS, (number + 1) * CLIENTS)
        for attendance in [pool.submit(_attend, url, i, start, seconds, record) for i in numbers]:
            attendance.result()
        answered = sum(one.result() for one in slow)
    left = time.monotonic()
    cores = (server.processor_seconds() - processor) / (left - start)
    lost = (stolen_seconds() - stolen) / (left - start)
    checked = [(scenario, shown) for scenario, shown in record.shown if not math.isnan(shown)]
    exact = {scenario: evaluate(scenario).delay_violation for scenario in dict(checked)}
    for scenario, shown in checked:
        if not math.isclose(shown, exact[scenario], rel_tol=1e-9, abs_tol=1e-20):
            raise RuntimeError(f"{shown} was shown for {scenario}, not {exact[scenario]}")
    print(
        f"{len(record.milliseconds)} moves, no error; all {len(checked)} checked numbers were "
        f"right. {sum(record.previews)} of {len(record.previews)} previews were drawn, and "
        f"{answered} slow links answered. The server used {cores:.2f} cores; "
        f"the machine's host withheld {lost:.2f}.",
        flush=True,
    )
    time.sleep(max(left + LEASE_SECONDS + 1 - time.monotonic(), 0))  # the jobs end
    return record


def _round(server: Server, number: int, memory: float) -> list[Ratio]:
    time.sleep(CLASS_SECONDS - LEASE_SECONDS)  # so that the server takes the client for a lone one
    lone = Client(server.url)
    snrs = (round(i / 2 - 2.9995 + number / 100, 4) for i in range(21))
    alone = statistics.median(_timed(lone, snr_db=snr)[0] for snr in snrs)
    record = _lesson_hour(server, number, SECONDS)
    slow, refusals = percentile_95(record.milliseconds), sum(c.refusals for c in record.clients)
    return [
        Ratio("95th percentile / a lone client at a new SNR", slow, alone, "ms", 3),
        Ratio("Refusals for a full queue / moves", refusals, len(record.milliseconds), "", 0),
        Ratio("Memory after / before the first round", server.resident_mb(), memory, "MB", 1.1),
    ]


def measure(name: str = "waitress", rounds: str = "3") -> bool:
    with running(SERVERS[name], _CACHE) as server:
        lone = Client(server.url)  # fills the server's own process, and many tabs its second
        for i in range(_WARM_UP_MOVES):
            lone.move(snr_db=round(i / 10 - 2.994, 3))
        with ThreadPoolExecutor(3) as few:
            snrs = (round(i / 10 - 2.995, 3) for i in range(_WARM_UP_MOVES))
            list(few.map(lambda snr: Client(server.url).move(snr_db=snr) and None, snrs))
        _lesson_hour(server, 0, _WARM_UP_SECONDS)
        memory = server.resident_mb()
        return report_worst(_round(server, 1 + number, memory) for number in range(int(rounds)))


if __name__ == "__main__":
    sys.exit(not measure(*sys.argv[1:]))
