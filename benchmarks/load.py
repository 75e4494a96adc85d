"""A class on one server: 60 clients for a minute, each moving a control every 3 s, on loopback.

Half follow one lesson and half roam. `python -m benchmarks.load [waitress|gunicorn]`; Linux only.
"""

import random
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import GUNICORN, WAITRESS, Client, running
from benchmarks.ratio import HEADER, Ratio
from urllc_dash import Scenario, evaluate
from urllc_dash.lessons.files import load_lessons

CLIENTS, SECONDS, PAUSE = 60, 60, 3
_LESSON = "sawtooth"
# Enough new SNRs to fill the bounded caches first, so that any later growth is a leak. The result
# cache is made small for that, which can only slow the answers.
_WARM_UP_MOVES = 1000
_CACHE = {"URLLC_DASH_CACHE_MB": "8"}


class Move(NamedTuple):
    seconds: float
    expected: Scenario
    shown: float


def _roamer(rng: random.Random) -> Iterator[tuple[dict[str, Any], Scenario]]:
    scenario = Scenario()
    while True:
        choices = {
            "snr_db": rng.randint(-30, 80) / 10,
            "n": rng.randint(20, 250),
            "k": rng.randint(10, 64),
            "arrival_rate": float(f"{10 ** (rng.randint(-80, -45) / 20):.3g}"),
            "threshold": rng.randint(80, 200) / 4,
            "policy": rng.choice(["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"]),
        }
        change = dict([rng.choice(list(choices.items()))])
        yield change, (scenario := scenario.replace(**change))


def _student(rng: random.Random) -> Iterator[tuple[dict[str, Any], Scenario]]:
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
    return time.perf_counter() - start, reply


def _attend(url: str, number: int, start: float) -> list[Move]:
    rng, client, moves = random.Random(number), Client(url), []
    offset, script = rng.uniform(0, PAUSE), (_student if number % 2 else _roamer)(rng)
    for turn, (keys, scenario) in zip(range(SECONDS // PAUSE), script, strict=False):
        time.sleep(max(start + offset + turn * PAUSE - time.monotonic(), 0))
        seconds, reply = _timed(client, **keys)
        if "violation" in reply["plots"]:
            marker = reply["plots"]["violation"]["figure"]["data"][-1]
            moves.append(Move(seconds, scenario, marker["y"][0] or 0))
        else:
            readout = reply["props"].get("delay_violation", {}).get("data-value", "nan")
            moves.append(Move(seconds, scenario, float(readout)))
    return moves


def _resident_mb(pid: int) -> float:
    """Of a process and its children."""
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return pages * 4096 / 1e6 + sum(_resident_mb(int(child)) for child in children)


def measure(command: tuple[str, ...]) -> bool:
    with running(command, _CACHE) as server, ThreadPoolExecutor(CLIENTS) as pool:
        lone = Client(server.url)
        alone = statistics.median(_timed(lone, snr_db=i / 2 - 2.97)[0] for i in range(21))
        with ThreadPoolExecutor(8) as few:
            snrs = (round(i / 100 - 2.995, 3) for i in range(_WARM_UP_MOVES))
            list(few.map(lambda snr: Client(server.url).move(snr_db=snr) and None, snrs))
        before, start = _resident_mb(server.process.pid), time.monotonic()
        attendances = [pool.submit(_attend, server.url, i, start) for i in range(CLIENTS)]
        moves = [move for attendance in attendances for move in attendance.result()]
        after = _resident_mb(server.process.pid)

    checked = [move for move in moves if move.shown == move.shown]
    exact = (evaluate(move.expected).delay_violation for move in checked)
    wrong = sum(abs(m.shown - x) > 1e-9 * x + 1e-20 for m, x in zip(checked, exact, strict=True))
    slow = statistics.quantiles((move.seconds for move in moves), n=20)[-1]
    ratios = [
        Ratio("95th percentile / a lone client at a new SNR", 1000 * slow, 1000 * alone, "ms", 5),
        Ratio("Memory after / before", after, before, "MB", 1.1),
    ]
    print(f"{len(moves)} moves, no error; {wrong} of {len(checked)} checked numbers were wrong.\n")
    print(HEADER, *(ratio.row() for ratio in ratios), sep="\n")
    return not wrong and all(ratio.met for ratio in ratios)


if __name__ == "__main__":
    servers = {"waitress": WAITRESS, "gunicorn": GUNICORN}
    sys.exit(not measure(servers[sys.argv[1] if sys.argv[1:] else "waitress"]))
