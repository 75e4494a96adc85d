"""`python -m benchmarks [core] [browser]` prints each speed goal with its measured ratio."""

import sys

from threadpoolctl import threadpool_limits

from benchmarks import browser, core
from benchmarks.ratio import HEADER

PARTS = {"core": core.measure, "browser": browser.measure}

if __name__ == "__main__":
    threadpool_limits(1)
    print(HEADER)
    for part in sys.argv[1:] or PARTS:
        for ratio in PARTS[part]():
            print(ratio.row(), flush=True)
