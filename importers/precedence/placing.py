"""One step of the order that is known to work."""

from dataclasses import dataclass, field

from masp_cad.model.problem import WaiverReason


@dataclass(eq=False)
class Placing:
    """One item, or a sub-assembly with the placings that build it, base first."""

    items: int
    way: int  # a direction in which it can leave; for a base, its workpiece's up
    waived: dict[int, WaiverReason] = field(default_factory=dict)  # by the item passed through
    inside: list["Placing"] = field(default_factory=list)
