"""The settings that an AFF3CT trace prints above its table."""

import re

Settings = dict[tuple[str, str], str]

_SECTION = re.compile(r"\* (\w+) -")
# K_info is the payload. The codec's K also counts a CRC, and N_cw what is punctured.
SIZE_SETTINGS = {"n": ("codec", "frame size (n)"), "k": ("source", "info. bits (k_info)")}
# By (type, bits per symbol), the modems that are BPSK or QPSK under another name.
_MODEMS = {("pam", "1"): "bpsk", ("psk", "1"): "bpsk", ("qam", "2"): "qpsk", ("psk", "2"): "qpsk"}


def read_settings(texts: list[str]) -> Settings:
    """Values by (section, name), in lower case; empty for a file that is no trace."""
    settings: Settings = {}
    section = ""
    for line in texts:
        text = " ".join(line.lower().split())
        if heading := _SECTION.match(text):
            section = heading[1]
        elif text.startswith("** "):
            name, _, value = text.removeprefix("** ").partition(" = ")
            settings.setdefault((section, name), value)
    return settings


def stated_channel(settings: Settings) -> list[str]:
    """A trace's channel and modem as lines such as "Channel: AWGN"."""
    modem = settings.get(("modem", "type"), "")
    modem = _MODEMS.get((modem, settings.get(("modem", "bits per symbol"), "")), modem)
    stated = {"Channel": settings.get(("channel", "type"), ""), "Modulation": modem}
    return [f"{key}: {value.upper()}" for key, value in stated.items() if value]
