"""Square QAM on the complex channels: uniform symbols, and a symbol-wise metric."""

from typing import ClassVar

from urllc_dash.scenario.parts import Part, Registry


class Modulation(Part):
    """A use carries `bits` coded bits, half of them on each of its two real dimensions."""

    bits: ClassVar[int]


class Qpsk(Modulation):
    name, label, bits = "qpsk", "QPSK", 2


class Qam16(Modulation):
    name, label, bits = "16qam", "16QAM", 4


class Qam64(Modulation):
    name, label, bits = "64qam", "64QAM", 6


class Qam256(Modulation):
    name, label, bits = "256qam", "256QAM", 8


MODULATIONS: Registry[Modulation] = Registry("modulation")
for _modulation in (Qpsk(), Qam16(), Qam64(), Qam256()):
    MODULATIONS.add(_modulation)
