"""Packets served by the scheme, the receivers and the feedback, all drawn literally."""

from typing import NamedTuple

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.base import Calibration
from urllc_dash.support.arrays import Bools, Floats, Ints

# In channel uses. Far beyond any time limit and any stable load, yet safe to add up in integers.
LONGEST_SERVICE = 10**11
_QUEUE_WORK = 20
_RECEIVER_WORK = 2


class Packets(NamedTuple):
    """For each packet: the frames `sent`, the last frame that `counted`, whether it was `erased`
    (given up or lost), and its term in the estimate of the undetected error, from 0 to 1."""

    sent: Ints
    counted: Ints
    erased: Bools
    error_share: Floats


def draw_packets(
    rng: np.random.Generator, scenario: Scenario, calibration: Calibration, packets: int
) -> list[Packets]:
    """The next packets of the delay queue, and those of the age queue."""
    receivers = scenario.receivers
    draws = scheme_of(scenario).draw(rng, scenario, calibration, packets * receivers)
    longest = scenario.max_frames or LONGEST_SERVICE // (
        scenario.n * scenario.users + scenario.feedback_delay
    )
    # The sender stops after this frame even without an ACK: it misreads the NACK, or gives up.
    last = np.full(packets, longest)
    if scenario.missed_nack:
        last = np.minimum(last, rng.geometric(scenario.missed_nack, packets))
    needless = rng.geometric(1 - scenario.missed_ack, packets) - 1 if scenario.missed_ack else 0
    served = []
    for frames, error_share in draws:
        stops = frames.reshape(receivers, packets)
        counted, failed = np.minimum(stops.max(axis=0), last), stops.max(axis=0) > last
        sent = np.minimum(counted + needless * ~failed, longest)
        share = (error_share.reshape(stops.shape) * (stops <= last)).mean(axis=0)
        served.append(
            Packets(sent, counted, failed & ((last < longest) | bool(scenario.max_frames)), share)
        )
    return served


def packet_work(scenario: Scenario, calibration: Calibration) -> float:
    """Roughly what simulating one packet costs, in noise samples."""
    drawing = scheme_of(scenario).draw_work(scenario, calibration)
    return _QUEUE_WORK + drawing + (scenario.receivers - 1) * (drawing + _RECEIVER_WORK)
