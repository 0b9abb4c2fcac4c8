"""The cost of a way of building, which the planner minimises. line.toml can set each term."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Costs:
    """In seconds. Only `turn` is also work that a station is timed for; the rest weigh choices."""

    # For each sub-assembly, and each turn of a workpiece.
    sub_assembly: float = 8.0  # setting up a workpiece of its own, and carrying it over
    turn: float = 5.0  # of a small workpiece; mass and size add to it
    small_base: float = 30.0  # starting on a part of half the best one's merit
    # For each step.
    in_place: float = 6.0  # fitted on the larger workpiece, though it belongs to a module
    sideways: float = 0.5
    uphill: float = 25.0
    fixture: float = 2.5  # on a workpiece that would not stand by itself
    hold: float = 2.0  # for each loose part that has to be held meanwhile
    third_hand: float = 15.0  # the same, for each beyond the second
    unsecured: float = 8.0  # a part that nothing drawn keeps from falling out
    feed: float = 6.0  # for each further part that it has to be threaded through
    # For each usual order that is given up.
    habit: float = 10.0  # such as a shaft before its gears
    tool_access: float = 12.0
    split_joint: float = 20.0  # a joint is left unfinished for other work, or for a later station
    joint_order: float = 60.0  # a nut before its bolt, or a screw before what it clamps
    unsupported: float = 90.0  # a part goes in before anything that it touches
    # For each step that passes through another part.
    waiver: float = 40.0  # on a thread, by a press fit or by bending
    locked: float = 400.0  # with nothing to explain it
    # For each step, again.
    on_edge: float = 4.0  # on a plate that does not lie flat, or a machine that is off its feet
    changeover: float = 1.0  # going back to a kind of part that was left for another
