"""VLSF threshold decoding: frames are drawn until the information density reaches γ."""

import math
from collections.abc import Sequence

import numpy as np

from urllc_dash.channel import Channel, channel_of
from urllc_dash.scenario import Scenario
from urllc_dash.service.law import Stops
from urllc_dash.support.memo import memo

_NEVER = np.iinfo(np.int64).max
_STEPS = 8  # in which a typical packet's frames are drawn
# One run with an error term of e^30 lifts the mean of any accepted number of runs above 1.
_LARGEST_LOG_TERM = 30.0


def decode(
    rng: np.random.Generator, scenario: Scenario, thresholds: Sequence[float], packets: int
) -> list[Stops]:
    """The same packets under each threshold.

    With S the density at the stop, (M − 1) P[a wrong codeword crosses no later than the sent one]
    is the mean of (M − 1) e^(−S) over runs, counting 0 where a rival codeword drawn from the
    posterior crossed in an earlier frame.
    """
    channel, limit = channel_of(scenario), scenario.max_frames or _NEVER
    stride = math.ceil(_typical_frames(scenario, max(thresholds)) / _STEPS)
    stops = np.full((len(thresholds), 2, packets), _NEVER)  # of the sent and the rival codeword
    final_density = np.full((len(thresholds), packets), np.inf)
    active, density, elapsed = np.arange(packets), np.zeros((2, 1, packets)), 0
    while active.size and elapsed < limit:
        frames = min(stride, limit - elapsed)
        symbols = channel.draw_densities(rng, scenario.blocklength, frames * active.size)
        gains = np.array([np.einsum("ij->i", each) for each in symbols], dtype=float)
        path = density + gains.reshape(2, frames, active.size).cumsum(axis=1)
        highest = path.max(axis=1)
        for threshold, stop, final in zip(thresholds, stops, final_density, strict=True):
            word, run = np.nonzero((highest >= threshold) & (stop[:, active] == _NEVER))
            frame = (path[word, :, run] >= threshold).argmax(axis=1)
            stop[word, active[run]] = elapsed + frame + 1
            sent = word == 0
            final[active[run[sent]]] = path[0, frame[sent], run[sent]]
        going = highest[0] < max(thresholds)
        active, density, elapsed = active[going], path[:, -1:, going], elapsed + frames
    services = []
    for threshold, (stop, rival_stop), final in zip(thresholds, stops, final_density, strict=True):
        log_share = math.log(2**scenario.k - 1) - final - _log_largest_term(scenario, threshold)
        share = np.exp(np.minimum(log_share, 0)) * (stop <= rival_stop)
        services.append(Stops(stop, share))
    return services


def largest_error_term(scenario: Scenario, threshold: float) -> float:
    """(M − 1) e^(−γ): what a run counts if it stops exactly on the threshold."""
    return math.exp(_log_largest_term(scenario, threshold))


def decoding_work(scenario: Scenario, thresholds: Sequence[float]) -> float:
    """Roughly what `decode` costs for one packet, in noise samples."""
    frames = _typical_frames(scenario, max(thresholds))
    draws = channel_of(scenario).draws_per_frame(scenario.blocklength)
    return frames * draws + 3 * len(thresholds) * min(frames, _STEPS)


def _log_largest_term(scenario: Scenario, threshold: float) -> float:
    return min(math.log(2**scenario.k - 1) - threshold, _LARGEST_LOG_TERM)


def _typical_frames(scenario: Scenario, threshold: float) -> float:
    frames = threshold / (scenario.blocklength * _density_per_use(channel_of(scenario))) + 1
    return min(frames, scenario.max_frames or math.inf)


@memo
def _density_per_use(channel: Channel) -> float:
    """A rough mean that only sizes the work, from a fixed sample so that runs repeat."""
    frames = 16_384 // channel.shortest_frame
    sent, _ = channel.draw_densities(np.random.default_rng(0), channel.shortest_frame, frames)
    return float(sent.mean()) * sent.shape[1] / channel.shortest_frame
