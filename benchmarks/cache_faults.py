"""How much slower answers get when Redis freezes or dies. Needs redis-server."""

import shutil
import signal
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import count

from benchmarks.harness import Client, eventually, free_port, running
from benchmarks.ratio import Ratio


class Redis:
    """A real Redis on loopback that keeps nothing, and can be started again on the same port."""

    def __init__(self) -> None:
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(
            command, cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL
        )
        eventually(self._accepts)

    def _accepts(self) -> bool:
        with socket.create_connection(("127.0.0.1", self.port)):
            return True

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def measure() -> Iterator[Ratio]:
    """Mean time of 20 moves to a new SNR, the first after the fault included."""
    if not shutil.which("redis-server"):
        print("redis-server is not installed, so its faults were not measured.")
        return
    redis, snrs = Redis(), (1 + step / 1000 for step in count(1))
    redis.start()
    try:
        with running(environment={"URLLC_DASH_REDIS_URL": redis.url}) as server:

            def move_ms() -> float:
                start = time.perf_counter()
                Client(server.url).move(snr_db=next(snrs))
                return 1000 * (time.perf_counter() - start)

            move_ms()
            for fault, cause in (("frozen", signal.SIGSTOP), ("killed", signal.SIGKILL)):
                eventually(lambda: server.cache()["redis"] == "up")
                healthy = statistics.mean(move_ms() for _ in range(20))
                redis.process.send_signal(cause)
                faulty = statistics.mean(move_ms() for _ in range(20))
                redis.process.send_signal(signal.SIGCONT)
                yield Ratio(f"A new SNR with Redis {fault} / healthy", faulty, healthy, "ms", 1.25)
    finally:
        redis.kill()
