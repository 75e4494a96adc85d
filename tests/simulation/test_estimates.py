from urllc_dash.simulation.estimates import bounded_mean


def test_vanishing_weights_still_give_an_interval():
    for exponent in range(90, 320):
        total = 10.0**-exponent
        estimate = bounded_mean(total, total**2 / 3, 1e4)
        assert 0 <= estimate.low <= estimate.value <= estimate.high < 1e-3
