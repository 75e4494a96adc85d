"""What 5G NR lays down (TS 38.214 and TS 38.300), and what we assume beyond it."""

from typing import NamedTuple

SUBCARRIERS = 12  # in a resource block
SYMBOLS_IN_SLOT = 14
MOST_DATA_ELEMENTS = 156  # of a block's 168 in a slot, when a transport block is sized
MOST_MISSED_NACK, MOST_MISSED_ACK = 1e-3, 1e-2


class Capability(NamedTuple):
    """A device takes `n1` symbols to decode and `n2` to prepare a frame."""

    n1: float
    n2: float
    most_blocks: int

    @property
    def processing(self) -> int:
        """One way, in symbols. Every N1 + N2 of the standard is even."""
        return round((self.n1 + self.n2) / 2)

    @property
    def feedback(self) -> int:
        """From a frame's end to its repeat, with one symbol for the ACK or NACK itself."""
        return round(self.n1 + self.n2) + 1


# By spacing in kHz and processing capability. 240 kHz carries no data. A carrier at 60 kHz holds
# more than 135 blocks only above 24 GHz, where capability 2 is not defined.
CAPABILITIES = {
    (15, 1): Capability(8, 10, 270),
    (15, 2): Capability(3, 5, 270),
    (30, 1): Capability(10, 12, 273),
    (30, 2): Capability(4.5, 5.5, 273),
    (60, 1): Capability(17, 23, 264),
    (60, 2): Capability(9, 11, 135),
    (120, 1): Capability(20, 36, 264),
}


def symbols_per_ms(spacing_khz: int) -> int:
    """A slot lasts 1 ms at 15 kHz, and half as long with each doubling."""
    return SYMBOLS_IN_SLOT * spacing_khz // 15


ASSUMPTIONS = (
    "A packet is one frame: so many OFDM symbols over the whole allocation.",
    "The grant stands, the spectrum is paired, and frames ignore slot boundaries.",
    "Delay counts from a packet's arrival, so it includes the wait for the next frame.",
    "Processing takes (N1 + N2)/2 symbols one way; propagation and the core network take none.",
    "A repeat starts with the first frame N1 + N2 + 1 symbols after the failed one ends.",
    "Repeats use spare resources and hold up no other packet. They are not in the allocation.",
    "Users take frames in turn, and each has the traffic given.",
    "Reference signals only take room; a frame has at most 156 data elements in each block. "
    "The channel is known, unless pilots are set, which take further room.",
    "The SNR is that of one resource element and antenna, whatever the allocation. "
    "At a fixed total power, twice the blocks mean 3 dB less.",
    "Fading is fresh in every frame and every branch.",
    "The code is as good as the chosen bound, with no CRC or header and any block size. "
    "A real code needs more SNR.",
    "With a survival time, the target is for losing more updates in a row than it bridges.",
    "The ideal link beside the answer has the same frames and traffic, but no wait for a frame, "
    "no processing, no reference signals, and instant, perfect feedback.",
)
