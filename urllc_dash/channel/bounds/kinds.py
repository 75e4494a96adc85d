"""What each way to a frame error is, and so what a result that rests on it is."""

from typing import ClassVar, Literal, NamedTuple

from urllc_dash.scenario.parts import Part, Registry

Kind = Literal["exact", "bound", "approximation", "simulation"]


class Nature(NamedTuple):
    """The `kind` of a result, its `detail` in a legend, and its `basis` in a sentence."""

    kind: Kind
    detail: str
    basis: str


class Bound(Part):
    """A converse says what no code can beat; the others, what some code achieves."""

    nature: ClassVar[Nature]
    is_converse: ClassVar[bool] = False


class Rcus(Bound):
    name = "rcus"
    label = "RCUs"
    summary = "RCUs is the random-coding union bound with parameter s: some code does this well."
    nature = Nature(
        "bound", "RCUs bound", "Exact queue on the RCUs bound: some code does at least this well."
    )


class Normal(Bound):
    name = "normal"
    label = "Normal"
    summary = "The normal approximation, from capacity and dispersion: an estimate."
    nature = Nature(
        "approximation",
        "normal approximation",
        "Exact queue on the normal approximation: an estimate, not a guarantee.",
    )


class MetaConverse(Bound):
    name = "metaconverse"
    label = "Converse"
    summary = "The meta-converse: no code of this size does better."
    is_converse = True
    nature = Nature(
        "bound", "converse bound", "Exact queue on the meta-converse: no ARQ code does better."
    )


class Rcu(Bound):
    name = "rcu"
    label = "RCU"
    summary = "RCU is the random-coding union bound, here by a saddlepoint approximation."
    nature = Nature(
        "approximation",
        "RCU approximation",
        "Exact queue on a saddlepoint approximation of the RCU bound: close, but not a guarantee.",
    )


BOUNDS: Registry[Bound] = Registry("bound")
for _bound in (Rcus(), Normal(), MetaConverse(), Rcu()):
    BOUNDS.add(_bound)
