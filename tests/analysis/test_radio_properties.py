"""Every channel, modulation, bound and scheme together, over the whole accepted range."""

from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.test_properties import check_sane, logarithmic, seeded
from tests.covered import nearest_covered
from urllc_dash import evaluate
from urllc_dash.channel import CHANNELS, channel_of
from urllc_dash.scenario.fields import CHOICES, NUMBERS
from urllc_dash.support.work_meter import work_limit

VALUES = {
    "snr_db": st.floats(*NUMBERS["snr_db"].limits),
    "rice_factor": st.floats(*NUMBERS["rice_factor"].limits),
    "pilots": st.just(0) | st.integers(1, 64),
    "threshold": st.none() | logarithmic("threshold"),
    "max_frames": st.none() | logarithmic("max_frames"),
    **{name: logarithmic(name) for name in ("n", "k", "arrival_rate", "combine")},
    **{name: logarithmic(name) for name in ("branches", "antennas")},
    **{name: st.sampled_from(list(CHOICES[name].options)) for name in ("modulation", "bound")},
}


@st.composite
def radios(draw, schemes):
    """Half of them have frames near the capacity, where the bounds are neither 0 nor 1."""
    fields = {name: draw(values) for name, values in VALUES.items()}
    fields["channel"] = draw(st.sampled_from(list(CHANNELS)))
    fields["scheme"] = draw(st.sampled_from(schemes))
    link = nearest_covered(fields)
    if stretch := draw(st.none() | st.floats(0.1, 3)):
        fields["n"] = min(max(round(stretch * link.k / channel_of(link).capacity()), 1), 50_000)
    return nearest_covered(fields)


@seeded(200)
@given(radios(["arq", "chase", "ir"]))
def test_every_radio_has_a_sane_answer_for_bounded_work(link):
    with work_limit(4e10):
        check_sane(link)


@seeded(50)
@given(radios(["vlsf"]))
def test_so_it_has_under_vlsf(link):
    with work_limit(1e11):
        check_sane(link)
        assert all(caveat.endswith(".") for caveat in evaluate(link).caveats)
