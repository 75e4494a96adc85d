from urllc_dash import Scenario
from urllc_dash.scenario.parts import Conflict


def nearest_covered(fields):
    """The scenario of `fields`, with those that a conflict blames left at their defaults."""
    fields = dict(fields)
    while True:
        try:
            return Scenario(**fields)
        except Conflict as refusal:
            del fields[next(name for name in refusal.fields if name in fields)]
