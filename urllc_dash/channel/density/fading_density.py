"""The lattice law of one frame's deficit under block fading with a known channel.

Given its amplitude b, a block of ℓ uses is 2ℓ real symbols at the SNR b². Its law is a power
of the symbol's discrete Fourier transform, mixed over b; a frame is the sum of its blocks.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import logsumexp

from urllc_dash.channel.density.lattice import Band, symbol_deficit
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.fading.gains import GainGrid
from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo
from urllc_dash.support.work_meter import charge

_LOG_NEGLIGIBLE = -40.0
_SLOPES = np.geomspace(0.02, 4, 12)  # of the Chernoff bounds that locate a block's law, per nat
_GAINS_PER_WINDOW = 16
# Of the noise. With more levels the cost grows as its square, and 9 leaves out only 1e-19.
_BINARY_REACH, _MULTILEVEL_REACH = 12, 9
_FLAWLESS = math.sqrt(120)  # at this half spacing a symbol errs with a probability below 1e-27


@dataclass(frozen=True)
class _Symbols:
    """One symbol at each amplitude, tilted and normalised. Arrays run over the amplitudes."""

    log_probability: Floats
    log_scale: Floats
    laws: list[Floats]
    rising: Floats  # ln E[e^(θd)] at each θ of `_SLOPES`
    falling: Floats  # ln E[e^(−θd)]


def fading_frame_law(
    channel: Blocks, n: int, step: float, tilt: float
) -> tuple[int, Floats, float]:
    """(first, weights, log_scale) for the deficit D = 2n·bits·ln 2 − S of a frame, at α = 1.

    P[D = (first+j)·step] = weights[j] · exp(log_scale − tilt·(first+j)·step). The weights sum to
    1 and carry an absolute rounding error; as in `symbol_deficit`, some may be slightly negative.

    >>> first, weights, _ = fading_frame_law(Blocks(1.0, 1, 1, 0), 10, 0.1, tilt=0)
    >>> round(float(weights @ (first + np.arange(len(weights))) * 0.1), 2)
    8.33
    """
    blocks = [(*_block(channel, uses, step, tilt), count) for uses, count in channel.blocks(n)]
    length = sum(count * (len(law.values) - 1) for law, _, count in blocks) + 1
    size = fft.next_fast_len(length, real=True)
    charge(300 * size)
    spectrum = math.prod(fft.rfft(law.values, size) ** count for law, _, count in blocks)
    first = sum(count * law.first for law, _, count in blocks)
    frame = _without_noise(Band(first, fft.irfft(spectrum, size)[:length]))
    return frame.first, frame.values, sum(count * log_scale for _, log_scale, count in blocks)


def _without_noise(law: Band) -> Band:
    kept = law.trim(min(2e-16, 1e-13 * law.values.max()))
    return Band(kept.first, kept.values / kept.values.sum())


@memo
def _block(channel: Blocks, uses: int, step: float, tilt: float) -> tuple[Band, float]:
    """The tilted law of a block, and the logarithm of what normalised it."""
    longest = 4 ** max(4, math.ceil(math.log(uses, 4)))
    symbols, count = _symbols(channel, longest, step, tilt), 2 * uses
    log_share = symbols.log_probability + count * symbols.log_scale
    log_scale = float(logsumexp(log_share))
    log_share -= log_scale
    room = (log_share - _LOG_NEGLIGIBLE)[:, None]
    starts = (-(count * symbols.falling + room) / _SLOPES).max(axis=1).clip(0) / step
    stops = ((count * symbols.rising + room) / _SLOPES).min(axis=1) / step + 4

    # Neighbouring amplitudes share a window, into which their laws are folded.
    relevant = np.flatnonzero(log_share > _LOG_NEGLIGIBLE)
    total = np.zeros(int(stops[relevant].max()))
    for group in np.array_split(relevant, math.ceil(len(relevant) / _GAINS_PER_WINDOW)):
        start, stop = int(starts[group].min()), int(stops[group].max())
        folded = _mixed_power(
            [symbols.laws[i] for i in group], log_share[group], count, stop - start
        )
        total[start:stop] += np.roll(folded, -start)[: stop - start]
    return _without_noise(Band(0, total)), log_scale


def _mixed_power(laws: list[Floats], log_share: Floats, power: int, period: int) -> Floats:
    """Σ share · law^(∗power), folded onto at least `period` points."""
    size = fft.next_fast_len(max(period, *map(len, laws)), real=True)
    charge(60 * size * len(laws))
    padded = np.zeros((len(laws), size))
    for row, law in zip(padded, laws, strict=True):
        row[: len(law)] = law
    spectra = fft.rfft(padded)
    modulus = np.abs(spectra)
    kept = modulus > np.exp((_LOG_NEGLIGIBLE - log_share) / power)[:, None]
    powers = np.zeros_like(spectra)
    powers[kept] = np.exp(power * (np.log(modulus[kept]) + 1j * np.angle(spectra[kept])))
    return fft.irfft(np.exp(log_share) @ powers, size)


@memo
def _symbols(channel: Blocks, longest: int, step: float, tilt: float) -> _Symbols:
    """Amplitudes so dense that the laws of blocks up to `longest` uses merge without ripple."""
    sharpness = math.sqrt(2 * longest)
    low, high = channel.gain.span(math.exp(_LOG_NEGLIGIBLE))
    grid = GainGrid.between(
        lowest=max(0.01 / sharpness, math.sqrt(channel.snr * low)),
        highest=math.sqrt(channel.snr * high),
        per_log=2.5 + 1.5 * math.sqrt(channel.gain.diversity),
        per_unit=0.8 * sharpness,
        bits=channel.bits,
    )
    charge(len(grid.amplitudes) * (5e5 + 1e5 / step))
    laws, log_scale, log_moments = [], [], []
    reach = _BINARY_REACH if channel.bits == 1 else _MULTILEVEL_REACH
    for amplitude in grid.amplitudes:
        law = symbol_deficit(channel.pam(amplitude**2).at_most(_FLAWLESS), step, reach)
        deficits = step * np.arange(len(law))
        law = law * np.exp(tilt * deficits)
        log_scale.append(math.log(law.sum()))
        law = law[: Band(0, law).trim(1e-22).stop] / law.sum()
        growth = np.exp(np.outer(_SLOPES, deficits[: len(law)]))
        laws.append(law)
        log_moments.append(np.log([growth @ law, 1 / growth @ law]))
    rising, falling = np.array(log_moments).swapaxes(0, 1)
    log_probability = np.log(grid.weights(channel.gain, channel.snr))
    return _Symbols(log_probability, np.array(log_scale), laws, rising, falling)
