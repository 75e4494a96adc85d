"""Threshold decoding with QAM and under fading, and what it says where it is not assured."""

import math

import numpy as np
import pytest

from tests.channel import convolved, literal_link
from tests.scheme import fine_grid
from urllc_dash import Scenario, evaluate
from urllc_dash.channel import channel_of
from urllc_dash.scenario.definition import smallest_frame
from urllc_dash.scheme.threshold_decoding.decoder import ThresholdDecoder, outcomes


def vlsf(channel, modulation, snr_db, k, n, threshold, **more):
    return Scenario(
        scheme="vlsf", channel=channel, modulation=modulation, snr_db=snr_db, k=k, n=n,
        threshold=threshold, **more,
    )  # fmt: skip


def name(link):
    return f"{link.channel} {link.modulation} {link.snr_db} dB"


def tail(masses):
    return np.cumsum(masses[::-1])[::-1]


def outcome(link):
    decoder = ThresholdDecoder(channel_of(link), link.n, link.k, None)
    stop, wrong = outcomes([decoder], np.array([0]), np.array([link.threshold]))
    return stop[0], wrong[0].sum()


@pytest.mark.parametrize(
    "link",
    [
        vlsf("awgn", "qpsk", 0, 8, 3, 9),
        vlsf("awgn", "64qam", 12, 20, 1, 16),
        vlsf("rayleigh", "16qam", 5, 16, 3, 14, branches=2, antennas=2),
        vlsf("rician", "16qam", 8, 16, 2, 14, rice_factor=4),
    ],
    ids=name,
)
def test_agrees_with_the_sampled_link(link):
    frames, gathered = literal_link.threshold_decoded(link, 50_000)
    result, errors = evaluate(link), (2**link.k - 1) * np.exp(-gathered)
    late = evaluate(link.replace(max_frames=int(np.quantile(frames, 0.7))))
    for exact, samples in [
        (result.mean_frames, frames),
        (result.undetected_error, errors),
        (late.erasure, frames > late.scenario.max_frames),
    ]:
        error = samples.std() / math.sqrt(len(samples))
        assert error < 0.02 * exact and abs(exact - samples.mean()) < 3.5 * error


@pytest.mark.parametrize(
    "link",
    [
        vlsf("awgn", "16qam", 8.5, 13, 10, 24.82),
        vlsf("awgn", "64qam", -15, 30, 300, 28),
        vlsf("awgn", "256qam", 27, 30, 2, 21.9),
        vlsf("rayleigh", "qpsk", 15, 30, 8, 28, branches=2),
        vlsf("rayleigh", "16qam", 0, 30, 12, 30, antennas=2),
        vlsf("rician", "64qam", 15, 60, 5, 50, branches=2, rice_factor=6),
    ],
    ids=name,
)
def test_the_deep_tail_agrees_with_a_plain_fine_grid(link):
    bits, (stop, wrong) = convolved.BITS[link.modulation], outcome(link)
    if link.channel == "awgn":
        expected, discount = fine_grid.unlimited(link.snr_db, 2 * link.n, link.threshold, bits // 2)
    else:
        step, ceiling = 0.02, link.n * bits * math.log(2)
        frame = convolved.fading_frame(link, step, int((ceiling + 45) / step), gains=200)
        expected, discount = fine_grid.follow(
            frame, step, ceiling, link.threshold, frames=len(stop)
        )
    resolved = int((tail(expected) > (1e-12 if link.channel == "awgn" else 1e-9)).sum())
    assert not evaluate(link).caveats
    assert tail(stop)[:resolved] == pytest.approx(tail(expected)[:resolved], rel=1e-2, abs=0)
    error = (2**link.k - 1) * math.exp(-link.threshold) * discount.sum()
    assert wrong == pytest.approx(error, rel=1e-2, abs=0)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (vlsf("rayleigh", "qpsk", 20, 30, 10, 27.6), "extrapolated"),
        (vlsf("rician", "qpsk", -5, 30, 20, 24, max_frames=1), "erases nearly every packet"),
        (vlsf("rayleigh", "qpsk", 20, 60, 200, 25, branches=8), "far below ln M"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_under_fading_a_result_says_where_it_is_not_assured(link, words):
    (caveat,) = evaluate(link).caveats
    assert words in caveat
    assert not evaluate(link.replace(threshold=None, max_frames=None)).caveats


@pytest.mark.parametrize(("k", "least"), [(1, 10), (12_000, 38)])
def test_a_law_too_long_to_compute_is_refused_at_once(k, least):
    link = Scenario(scheme="vlsf", snr_db=-20, k=k, n=least)
    assert smallest_frame(link) == least
    with pytest.raises(ValueError, match=f"n={least - 1} must be at least {least} for scheme=vlsf"):
        link.replace(n=least - 1)
    assert smallest_frame(Scenario(scheme="vlsf", snr_db=-10, k=2048, threshold=2000)) == 1
