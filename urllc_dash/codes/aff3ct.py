"""The settings that an AFF3CT trace prints above its table."""

import re

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.text import Line
from urllc_dash.support.notation import quoted

Settings = dict[tuple[str, str], str]

_SECTION = re.compile(r"\* (\w+) -")
# K_info is the payload. The codec's K also counts a CRC, and N_cw what is punctured.
SIZE_SETTINGS = {"n": ("codec", "frame size (n)"), "k": ("source", "info. bits (k_info)")}
_COVERED = {("modem", "type"): ("bpsk", "bpsk_fast"), ("channel", "type"): ("awgn",)}


def read_settings(prose: list[Line]) -> Settings:
    """Values by (section, name), in lower case; empty for a file that is no trace."""
    settings: Settings = {}
    section = ""
    for line in prose:
        text = " ".join(line.text.lower().split())
        if heading := _SECTION.match(text):
            section = heading[1]
        elif text.startswith("** "):
            name, _, value = text.removeprefix("** ").partition(" = ")
            settings.setdefault((section, name), value)
    return settings


def check_channel(settings: Settings) -> None:
    """Refuse a trace whose SNR does not mean what it does on bi-AWGN."""
    for key, covered in _COVERED.items():
        if key in settings and settings[key] not in covered:
            found = quoted(settings[key].upper())
            raise CodeCurveError(f"the trace's {key[0]} is {found}: only BPSK on AWGN is covered")
