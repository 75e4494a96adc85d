"""Each field, declared once. Validation, sliders, URL keys, flags and docs derive from here."""

from collections.abc import Mapping
from typing import Any

from urllc_dash.scenario.parameters import Choice, Number, Parameter, Probabilities
from urllc_dash.scenario.parts import Conflict, Labels

MOST_COMBINED = 16
LONGEST_TIME = 8_000_000  # channel uses: over 10 ms of the widest 5G carrier, in real uses

# fmt: off
_DECLARED: tuple[Parameter, ...] = (
    Number(name="snr_db", label="SNR", symbol="ρ", unit="dB", default=1.0,
           limits=(-20, 40), slider=(-5, 10, 0.1), section="Link",
           help="Signal-to-noise ratio of one channel use."),
    Number(name="n", label="Frame size", symbol="n", unit="channel uses", default=91,
           limits=(1, 50_000), slider=(1, 250, 1), whole=True, section="Link",
           help="Channel uses between two acknowledgements."),
    Number(name="k", label="Packet size", symbol="k", unit="bits", default=30,
           limits=(1, 12_000), slider=(1, 128, 1), whole=True, dimension="bits", section="Source",
           help="Information bits in one packet."),
    Number(name="arrival_rate", label="Arrival rate", symbol="λ", unit="per channel use",
           default=1e-3, limits=(1e-9, 1), slider=(1e-5, 1e-1, 0.05), log=True, dimension="rate",
           section="Source",
           help="Mean packets in one channel use."),
    Number(name="deadline", label="Deadline", unit="channel uses", default=300,
           limits=(1, LONGEST_TIME), slider=(10, 1000, 10), whole=True, dimension="time",
           section="Requirement",
           help="A delay this long or longer is a violation."),
    Number(name="age_limit", label="Age limit", unit="channel uses", default=1000,
           limits=(1, LONGEST_TIME), slider=(50, 5000, 50), whole=True, dimension="time",
           section="Requirement",
           help="A peak age this high or higher is a violation."),
    Number(name="target", label="Target", default=1e-3,
           limits=(1e-12, 0.5), slider=(1e-9, 1e-1, 0.5), log=True, section="Requirement",
           help="The largest violation probability that you accept."),
    Choice(name="scheme", label="Scheme", default="arq", options=Labels("scheme"), section="Link",
           help="ARQ retries afresh; Chase and IR combine frames; VLSF gathers evidence."),
    Number(name="threshold", label="Threshold", symbol="γ", unit="nats", default=None,
           limits=(0.1, 10_000), slider=(14, 56, 0.25), unset="best", section="Receiver",
           help="Evidence at which a VLSF receiver stops."),
    Number(name="max_frames", label="Frame limit", unit="frames", default=None,
           limits=(1, 1000), slider=(1, 20, 1), whole=True, unset="unlimited", section="Feedback",
           help="A packet is given up after this many frames."),
    Choice(name="timing", label="Timing", default="sync",
           options={"sync": "Synchronous", "slotted": "Slotted", "async": "Asynchronous"},
           section="Queue",
           help="Synchronous delay leaves out the wait for the frame boundary; slotted delay "
                "counts it; asynchronous frames start at any time."),
    Choice(name="delay_of", label="Delay of", default="bulk",
           options={"bulk": "Bulk", "packet": "Packet"}, section="Queue",
           help="A bulk is all that arrives in one frame; it leaves with its last packet."),
    Choice(name="policy", label="Age policy", default="lcfs-q",
           options=Labels("policy"), section="Queue",
           help="Which packets the peak-age queue keeps."),
    Number(name="frame_error", label="Known frame error", symbol="ε", default=None,
           limits=(0, 1), slider=(1e-6, 1, 0.1), log=True, unset="bound", section="Link",
           help="A known ARQ frame error, used in place of the bound."),
    Choice(name="bound", label="Bound", default="rcus",
           options=Labels("bound"), section="Link",
           help="The frame error: achievable, approximate, or what no code can beat."),
    Choice(name="channel", label="Channel", default="biawgn",
           options=Labels("channel"), section="Link",
           help="BPSK on real Gaussian noise, or QAM on complex uses, with or without fading."),
    Number(name="branches", label="Branches", default=1,
           limits=(1, 32), slider=(1, 12, 1), whole=True, section="Link",
           help="Independently fading blocks in one frame."),
    Number(name="antennas", label="Antennas", default=1,
           limits=(1, 8), slider=(1, 8, 1), whole=True, section="Link",
           help="Receive antennas; the SNR counts per antenna."),
    Number(name="pilots", label="Pilots", unit="per block", default=0,
           limits=(0, 64), slider=(0, 16, 1), whole=True, section="Link",
           help="Channel uses spent on estimation; 0 means a known channel."),
    Number(name="feedback_delay", label="Feedback delay", unit="channel uses", default=0,
           limits=(0, LONGEST_TIME), slider=(0, 250, 1), whole=True, dimension="time",
           section="Feedback",
           help="From the end of a frame until the next may act on its ACK or NACK."),
    Number(name="processing_time", label="Processing time", unit="channel uses", default=0,
           limits=(0, LONGEST_TIME), slider=(0, 250, 1), whole=True, dimension="time",
           section="Receiver",
           help="Encoding, propagation and decoding; added once to each delay and age."),
    Number(name="overhead", label="Overhead", unit="channel uses", default=0,
           limits=(0, 49_999), slider=(0, 50, 1), whole=True, section="Link",
           help="Uses of each frame that carry no data."),
    Choice(name="retransmit", label="Until feedback", default="wait",
           options={"wait": "Wait", "parallel": "Send on"}, section="Feedback",
           help="Stay idle, or send the next packet and repeat on spare resources."),
    Number(name="missed_nack", label="Missed NACK", default=0.0,
           limits=(0, 1), slider=(1e-6, 1, 0.25), log=True, zero="never", section="Feedback",
           help="Chance that a NACK is read as ACK, which loses the packet."),
    Number(name="missed_ack", label="Missed ACK", default=0.0,
           limits=(0, 0.99), slider=(1e-4, 0.5, 0.1), log=True, zero="never", section="Feedback",
           help="Chance that an ACK is read as NACK, which wastes a frame."),
    Choice(name="traffic", label="Traffic", default="bernoulli", options=Labels("traffic"),
           section="Source",
           help="Arrivals at random, or one period apart."),
    Number(name="burst", label="Burst", unit="packets", default=1,
           limits=(1, 64), slider=(1, 16, 1), whole=True, section="Source",
           help="Packets that arrive together; the mean rate stays."),
    Number(name="users", label="Users", default=1,
           limits=(1, 1000), slider=(1, 16, 1), whole=True, section="Queue",
           help="Flows that take frames in turn; the figures are for one of them."),
    Number(name="receivers", label="Receivers", default=1,
           limits=(1, 1000), slider=(1, 32, 1), whole=True, section="Receiver",
           help="All of them must decode; their noise and fading are independent."),
    Choice(name="modulation", label="Modulation", default="qpsk", options=Labels("modulation"),
           section="Link",
           help="Square QAM: 2, 4, 6 or 8 coded bits in a complex use."),
    Number(name="rice_factor", label="Rice factor", symbol="K", default=0.0,
           limits=(0, 1000), slider=(0, 20, 0.5), section="Link",
           help="Line-of-sight power over scattered power, not in dB; 0 is Rayleigh."),
    Number(name="combine", label="Frames combined", unit="frames", default=4,
           limits=(1, MOST_COMBINED), slider=(1, MOST_COMBINED, 1), whole=True, section="Receiver",
           help="After this many, a Chase or IR receiver starts afresh."),
    Probabilities(name="chase_errors", label="Known Chase errors", default=None,
                  most=MOST_COMBINED, unset="bound",
                  help="Known errors after 1, 2, … combined frames, used in place of the bound; "
                       "the last is kept."),
)
# fmt: on

PARAMETERS: dict[str, Parameter] = {parameter.name: parameter for parameter in _DECLARED}
NUMBERS = {name: p for name, p in PARAMETERS.items() if isinstance(p, Number)}
CHOICES = {name: p for name, p in PARAMETERS.items() if isinstance(p, Choice)}


def in_labels(error: Exception, parameters: Mapping[str, Parameter] = PARAMETERS) -> str:
    """The message of a refusal, with fields and choices as the page names them."""

    def spell(name: str, value: Any) -> str:
        parameter = parameters.get(name) or PARAMETERS[name]
        if isinstance(parameter, Choice):
            return f"{parameter.label} “{parameter.options[str(value)]}”"
        return f"{parameter.label} {parameter.text(value)}"

    return error.worded(spell) if isinstance(error, Conflict) else str(error)
