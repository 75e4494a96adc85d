"""The question: a link, its traffic and its requirement."""

from urllc_dash.scenario.definition import Scenario

__all__ = ["Scenario"]
