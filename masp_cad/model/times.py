"""The table that times are estimated from. line.toml can set each figure."""

from dataclasses import dataclass, field

# What an estimate is the sum of. All but `turn` add up to the step's time.
TERMS = ("get", "place", "fasten", "access", "hold", "mass", "allowance", "turn")

# Seconds by kind of part. A kind that `PLACE` lacks takes the figure of "part".
PLACE = {
    "part": 1.7,
    "washer": 1.2,
    "screw": 2.0,
    "nut": 2.0,
    "stud": 2.0,
    "threaded": 2.0,
    "pin": 2.5,
    "key": 2.5,
    "shaft": 2.5,
    "magnet": 2.5,
    "bearing": 3.0,
    "gear": 3.5,
    "spring": 4.0,
    "tie": 4.0,
    "sub-assembly": 4.0,
    "seal": 5.0,
    "item": 6.5,
    "belt": 10.0,
    "hose": 12.0,
    "cable": 12.0,
}
FASTEN = {
    "screw": 6.0,
    "nut": 6.0,
    "stud": 6.0,
    "threaded": 6.0,
    "rivet": 4.0,
    "circlip": 4.0,
    "tie": 5.0,
    "insert": 6.0,
}


@dataclass(frozen=True)
class Times:
    """In seconds, unless a comment gives another unit."""

    get: float = 1.5  # a part within reach
    tiny: float = 1.0  # more, for one that is hard to pick up
    bulky: float = 1.5  # more, for one that takes both hands
    distance: float = 2.0  # metres to where the parts lie that are too large for the bench
    walk: float = 0.9  # a metre
    align: float = 2.5  # a tight fit, or holes to line up
    press: float = 3.0  # a tight fit
    flex: float = 4.0  # a move with a waiver
    power: float = 2.5  # to fasten with a power tool, in place of the kind's own figure
    access: float = 2.5  # for each hindrance
    hold: float = 3.0
    per_kg: float = 0.12
    hoist: float = 45.0  # above the lift limit, in place of `per_kg`
    tack: float = 6.0  # a piece of a weldment
    seam: float = 4.0  # to start on one
    weld_speed: float = 5.0  # mm a second
    allowance: float = 0.0  # per cent
    power_tools: tuple[str, ...] = ()  # how their names begin; "*" is every tool
    place: dict[str, float] = field(default_factory=PLACE.copy, hash=False)
    fasten: dict[str, float] = field(default_factory=FASTEN.copy, hash=False)
