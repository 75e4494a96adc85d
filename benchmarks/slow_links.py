"""A bystander while 30 clients open one slow link and 5 open others, on loopback.

`python -m benchmarks.slow_links [waitress|gunicorn] [rounds]` reports the worst round; Linux only.
"""

import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any
from urllib.parse import parse_qsl

from benchmarks.harness import SERVERS, Client, Server, running, until_complete
from benchmarks.ratio import Ratio, percentile_95, report_worst
from urllc_dash.web.serving.jobs import LEASE_SECONDS

_3GPP = "k=264&deadline=2693&target=1e-5&n=640&arrival_rate=7.44e-5&age_limit=188160"
SHARED_LINK = f"{_3GPP}&view=design&joint=on&scheme=vlsf"
OTHER_LINKS = (
    "view=simulate&n=60&packets=20000000",
    "view=study&study_y=design_snr_db&study_x=k&study_xs=16:128:4&study_by=scheme"
    "&study_bys=arq,ir,vlsf&n=150&deadline=750",
    "view=design&mode=nr&nr_solve_for=snr_db&nr_joint=on&nr_choose_modulation=on"
    "&nr_channel=rayleigh",
    f"{_3GPP}&channel=rayleigh&modulation=16qam&schemes=on",
    "scheme=vlsf&deadline=20000&age_limit=20000&timing=async&band=on",
)
_SHARING, _SECONDS, _IDLE_SECONDS, _PAUSE = 30, 20, 4, 0.05
_CACHED_PER_NEW = 4
_NEW_SNRS = (round(2 + step / 1000, 3) for step in count(1))


class _TimeIsUp(Exception):
    pass


def open_slow(client: Client, query: str, variant: int, end: float) -> str:
    """Wait for the link as a tab does, until `end` at most. Each `variant` is new work."""
    keys = dict(parse_qsl(query))
    keys |= dict.fromkeys(("snr_db", "nr_snr_db"), f"{5 + variant / 100:.2f}")
    keys["nr_packets_per_second"] = str(200 + variant)

    def post(**request: Any) -> dict[str, Any]:
        if time.monotonic() > end:
            raise _TimeIsUp
        reply = client.post(**request)
        if reply.get("errors"):
            raise RuntimeError(f"{query} was refused: {reply['errors']}")
        return reply

    try:
        until_complete(post, set=keys, data={"running": True})
    except _TimeIsUp:
        return "still waiting"
    return "answered"


def _milliseconds(work: Callable[..., object], **keys: Any) -> float:
    time.sleep(_PAUSE)
    start = time.perf_counter()
    work(**keys)
    return 1000 * (time.perf_counter() - start)


def _stand_by(client: Client, end: float) -> tuple[list[float], list[float]]:
    """The times of moves that are cached, and of moves to a new SNR."""
    cached, new = [], []
    while time.monotonic() < end:
        cached += [_milliseconds(client.move, snr_db=i % 2) for i in range(_CACHED_PER_NEW)]
        new.append(_milliseconds(client.move, snr_db=next(_NEW_SNRS)))
    return cached, new


def _watch_health(server: Server, end: float) -> list[float]:
    times = []
    while time.monotonic() < end:
        times.append(_milliseconds(server.cache))
    return times


def _round(server: Server, number: int) -> list[Ratio]:
    bystander, links = Client(server.url), [SHARED_LINK] * _SHARING + list(OTHER_LINKS)
    idle = _stand_by(bystander, time.monotonic() + _IDLE_SECONDS)
    end = time.monotonic() + _SECONDS
    with ThreadPoolExecutor(len(links) + 1) as pool:
        health = pool.submit(_watch_health, server, end)
        slow = [pool.submit(open_slow, Client(server.url), link, number, end) for link in links]
        busy = _stand_by(bystander, end)
        outcomes, checks = Counter(one.result() for one in slow), health.result()
    time.sleep(LEASE_SECONDS + 1)
    before = server.processor_seconds()
    time.sleep(1)
    left_over = server.processor_seconds() - before
    print(
        f"Slow clients: {dict(outcomes)}. /healthz answered all {len(checks)} times, "
        f"in {max(checks):.0f} ms at most.",
        flush=True,
    )
    rows = [
        Ratio(f"{move}: 95th percentile / idle median", percentile_95(then), alone, "ms", 5)
        for move, then, alone in zip(
            ("A cached move", "A new SNR"), busy, map(statistics.median, idle), strict=True
        )
    ]
    return [*rows, Ratio("Processor time once all have left / the clock's", left_over, 1, "s", 0.3)]


def _check_the_slowest_preset(server: Server) -> None:
    """Joint VLSF on the automation preset must end in an answer, and not in a late refusal."""
    client, start = Client(server.url), time.monotonic()
    until_complete(client.post, actions=["preset:automation"])
    reply = client.move(view="design", scheme="vlsf", joint="on")
    if reply["errors"]:
        raise RuntimeError(f"the automation preset was refused: {reply['errors']}")
    snr_db = float(reply["props"]["design-answer"]["data-value"])
    print(f"Joint VLSF on the automation preset: {snr_db} dB, in {time.monotonic() - start:.0f} s.")


def measure(name: str = "waitress", rounds: str = "3") -> bool:
    with running(SERVERS[name]) as server:
        _check_the_slowest_preset(server)
        _stand_by(Client(server.url), time.monotonic() + _IDLE_SECONDS)  # fills each worker's cache
        return report_worst(_round(server, number) for number in range(int(rounds)))


if __name__ == "__main__":
    sys.exit(not measure(*sys.argv[1:]))
