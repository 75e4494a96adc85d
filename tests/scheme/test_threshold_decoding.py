import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.scheme import fine_grid
from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.channel.model import Channel
from urllc_dash.scheme.threshold_decoding.decoder import ThresholdDecoder, outcomes
from urllc_dash.scheme.threshold_decoding.rare_crossings import log_rare_crossings
from urllc_dash.support.memo import forget
from urllc_dash.support.work_meter import watched

LN2 = math.log(2)


def outcome(snr_db, n, k, threshold):
    stop, wrong = outcomes(
        [ThresholdDecoder(Channel(snr_db), n, k, None)], np.array([0]), np.array([threshold])
    )
    return stop[0], wrong[0]


def tail(masses):
    return np.cumsum(masses[::-1])[::-1]


@pytest.mark.parametrize(
    ("snr_db", "n", "k", "threshold"),
    [
        (1, 1, 30, 23.5),
        (0, 20, 30, 30),
        (-10, 12, 8, 9.3),
        (-6.8, 494, 11, 5.165),
        (-3.2, 268, 7, 1.274),
        (1.1, 2, 8, 40.966),
        (9, 3, 9, 38.917),
        (8.6, 4, 6, 13.383),
        (14, 10, 30, 25),
        (7.8, 50, 53, 34.723),
        (4.3, 3, 13, 4.175),
        (2, 700, 1024, 735),
    ],
)
def test_tables_agree_with_a_plain_fine_grid(snr_db, n, k, threshold):
    stop, wrong = outcome(snr_db, n, k, threshold)
    expected, discount = fine_grid.unlimited(snr_db, n, threshold)
    resolved = int((tail(expected) > 1e-12).sum())
    assert tail(stop)[:resolved] == pytest.approx(tail(expected)[:resolved], rel=1e-2, abs=0)
    error = math.exp(math.log(2**k - 1) - threshold) * discount.sum()
    assert wrong.sum() == pytest.approx(error, rel=1e-2, abs=1e-15)


@pytest.mark.parametrize("snr_db", [-10, 0, 8, 13, 17])
@pytest.mark.parametrize("threshold", [0.1, 0.4, 0.65, 0.69, LN2 - 1e-7])
def test_one_symbol_against_the_gaussian_law(snr_db, threshold):
    snr = 10 ** (snr_db / 10)
    z = -0.5 * math.log(math.expm1(LN2 - threshold))
    result = evaluate(
        Scenario(scheme="vlsf", snr_db=snr_db, n=1, k=1, threshold=threshold, max_frames=1)
    )
    # E[e^(−i); i ≥ γ] is the chance that a random symbol reaches γ.
    crosses = (stats.norm.sf(z, snr, snr**0.5) + stats.norm.sf(z, -snr, snr**0.5)) / 2
    assert result.erasure == pytest.approx(stats.norm.cdf(z, snr, snr**0.5), rel=1e-2, abs=1e-14)
    assert result.undetected_error == pytest.approx(crosses, rel=1e-2, abs=1e-14)


@pytest.mark.parametrize(("snr_db", "gap"), [(6, 0.3), (10, 0.01), (12, 1e-4), (15, 0.9)])
def test_two_symbols_just_below_their_ceiling_against_quadrature(snr_db, gap):
    snr = 10 ** (snr_db / 10)
    law = stats.norm(snr, snr**0.5)

    def level(deficit):
        return -0.5 * math.log(math.expm1(deficit))

    def second_is_short(z):
        return law.pdf(z) * law.cdf(level(gap - np.logaddexp(0, -2 * z)))

    edge = level(gap)
    both, _ = integrate.quad(second_is_short, edge, snr + 9 * snr**0.5, points=[edge + 1], epsabs=0)
    scenario = Scenario(
        scheme="vlsf", snr_db=snr_db, n=2, k=2, threshold=2 * LN2 - gap, max_frames=1
    )
    assert evaluate(scenario).erasure == pytest.approx(law.cdf(edge) + both, rel=1e-2)


@pytest.mark.parametrize(
    ("snr_db", "n", "k", "threshold", "frames"),
    [
        (-8.8, 1, 1, 1.754, 3),
        (-2.1, 1, 9, 12.745, 21),
        (-9, 12, 5, 7.454, 2),
        (3, 10, 14, 13.432, 2),
        (-6.5, 10, 1, 8.518, 2),
        (-3, 16, 20, 15.3, 2),
        (4, 40, 36, 26.9, 1),
        (-8, 100, 60, 44.1, 3),
    ],
)
def test_the_error_is_accurate_even_when_hardly_a_packet_finishes(snr_db, n, k, threshold, frames):
    scenario = Scenario(
        scheme="vlsf", snr_db=snr_db, n=n, k=k, threshold=threshold, max_frames=frames
    )
    discount = fine_grid.limited(snr_db, n, threshold, frames)
    expected = (2**k - 1) * math.exp(-threshold) * discount
    assert evaluate(scenario).erasure > 0.97 and expected > 1e-12
    assert evaluate(scenario).undetected_error == pytest.approx(expected, rel=1e-2, abs=0)


def test_many_frames_obey_walds_identity():
    snr, threshold = 0.1, 400
    law = stats.norm(snr, snr**0.5)
    drift = law.expect(lambda z: LN2 - np.logaddexp(0, -2 * z))
    stop, _ = outcome(-10, 1, 30, threshold)
    overshoot = drift * stop @ np.arange(1, len(stop) + 1) - threshold
    assert 0.1 < overshoot < 0.3


def test_a_noiseless_channel_stops_at_the_first_frame_that_can():
    result = evaluate(Scenario(scheme="vlsf", snr_db=20, n=10, k=30, threshold=30))
    assert result.load == pytest.approx(5 * 10 * 1e-3, rel=1e-9)
    assert result.undetected_error == pytest.approx((2**30 - 1) / 2**50, rel=1e-2)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"snr_db": 1, "n": 500, "k": 256, "threshold": 30}, 1),
        ({"snr_db": 0, "n": 10000, "k": 2048, "threshold": 30}, 1),
        ({"snr_db": 20, "n": 300, "k": 290, "threshold": 200}, 2.0**-10),
        ({"snr_db": 20, "n": 150, "k": 290, "threshold": 150}, 2.0**-10),
        ({"snr_db": 1, "n": 2000, "k": 30, "threshold": 5}, 0),
    ],
)
def test_thresholds_far_below_ln_m(fields, expected):
    found = evaluate(Scenario(scheme="vlsf", **fields)).undetected_error
    assert found == pytest.approx(expected, rel=1e-2, abs=1e-14)


@pytest.mark.parametrize("rough", [False, True])
def test_a_row_does_not_depend_on_the_rows_beside_it(rough):
    """Tables of every kind, and thresholds below, within and above them and under a ceiling."""
    links = [(0, 12, 30, None), (8, 20, 30, None), (1, 200, 64, None), (-3, 30, 30, 2)]
    decoders = [ThresholdDecoder(Channel(snr_db), *rest) for snr_db, *rest in links]
    which = np.random.default_rng(0).integers(len(decoders), size=40)
    thresholds = np.resize([5.0, 21.3, 40 * LN2 - 0.05, 30.0, 44.4, 44.4, 90.0], len(which))
    together = outcomes(decoders, which, thresholds, rough=rough)
    for row in range(len(which)):
        alone = outcomes(decoders, which[[row]], thresholds[[row]], rough=rough)
        for among, (single,) in zip(together, alone, strict=True):
            assert among[row, : len(single)] == pytest.approx(single, rel=1e-11, abs=0)
            assert not among[row, len(single) :].any()


@pytest.mark.parametrize(("snr_db", "n", "k", "threshold"), [(1, 100, 64, 20), (7, 200, 64, 5)])
def test_rare_crossings_go_as_deep_as_the_error_needs(snr_db, n, k, threshold):
    least = -100 - k * LN2
    shallow, deepest = (
        log_rare_crossings(Channel(snr_db), n, threshold, 3, depth) for depth in (least, -1000)
    )
    matters = deepest > least
    assert matters.any() and shallow[matters] == pytest.approx(deepest[matters], abs=1e-7)


def test_packet_sizes_share_their_rare_crossings():
    link = Scenario(n=600, snr_db=5, deadline=3000, scheme="vlsf", threshold=100)
    work = []
    for sizes in ([700], range(200, 701, 10)):
        forget()
        with watched((charges := []).append):
            assert sweep(link, "k", sizes).undetected_error.any()
        work.append(sum(charges))
    assert work[1] < 2 * work[0]
