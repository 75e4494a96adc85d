"""`python -m benchmarks [core] [studies] [browser] [redis]` prints each goal and its ratio."""

import sys

from threadpoolctl import threadpool_limits

from benchmarks import browser, cache_faults, core, studies
from benchmarks.ratio import HEADER

PARTS = {
    "core": core.measure,
    "studies": studies.measure,
    "browser": browser.measure,
    "redis": cache_faults.measure,
}

if __name__ == "__main__":
    threadpool_limits(1)
    print(HEADER)
    for part in sys.argv[1:] or PARTS:
        for ratio in PARTS[part]():
            print(ratio.row(), flush=True)
