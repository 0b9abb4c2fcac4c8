"""The sentences for turning a workpiece, and for the side from which to work."""

from masp_cad.model.directions import Vector

from ..language import marked
from .records import Side, Stance
from .stances import dot, facing

_TIPS: dict[Side, str] = {  # by the side that comes to the top
    "front": marked("Tip the workpiece away from you, onto its back."),
    "back": marked("Tip the workpiece towards you, onto its front."),
    "left": marked("Tip the workpiece onto its right side."),
    "right": marked("Tip the workpiece onto its left side."),
}
_SIDES: dict[tuple[Side, bool], str] = {  # and whether at an angle; from above needs no word
    ("bottom", False): marked("Work from below."),
    ("front", False): marked("Work from the front."),
    ("back", False): marked("Work from the back."),
    ("left", False): marked("Work from the left."),
    ("right", False): marked("Work from the right."),
    ("top", True): marked("Angle in from above."),
    ("bottom", True): marked("Angle in from below."),
    ("front", True): marked("Angle in from the front."),
    ("back", True): marked("Angle in from the back."),
    ("left", True): marked("Angle in from the left."),
    ("right", True): marked("Angle in from the right."),
}


def turning(before: Stance, after: Stance) -> str:
    side, angled = facing(after.up, before)
    if angled or side == "top":
        return marked("Tilt the workpiece as shown.")
    if side != "bottom":
        return _TIPS[side]
    if dot(before.front, after.front) > 0:
        return marked("Turn the workpiece over, left to right.")
    return marked("Turn the workpiece over, towards you.")


def turning_to_fit(built: Vector, up: Vector) -> str:
    """For a sub-assembly that goes in another way up than it was built. Else empty."""
    cosine = dot(built, up)
    if cosine < -0.985:
        return marked("Turn it over first.")
    return marked("Turn it first, as shown.") if cosine < 0.9999 else ""


def working_from(approach: tuple[Side, bool] | None) -> str:
    return _SIDES.get(approach, "") if approach else ""
