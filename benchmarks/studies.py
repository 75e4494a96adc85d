"""Grids and the 5G planner against the sampling baseline."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.core import cold_ms, sampling_baseline, tenfold
from benchmarks.ratio import Ratio
from urllc_dash import design, grid
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.nr.presets import NR_PRESETS

_SNRS_DB = (-2, 5)  # at the lower, the presets need much of a carrier


def _grid(snrs: int) -> object:
    return grid(Scenario(), snr_db=np.linspace(-5, 10, snrs), n=range(1, 251)).delay_violation


def measure() -> Iterator[Ratio]:
    baseline = cold_ms(sampling_baseline)
    links = [preset.link.replace(snr_db=snr) for preset in NR_PRESETS.values() for snr in _SNRS_DB]
    slowest = max(cold_ms(partial(design, link, "resource_blocks")) for link in links)
    yield Ratio("A design over resource blocks, the slowest preset", slowest, baseline, "ms", 1)
    small = partial(_grid, 100)
    yield Ratio("A 100 × 250 ARQ grid of SNR and frame size", cold_ms(small), baseline, "ms", 1)
    yield from tenfold("grid", partial(_grid, 1000), small)
