"""Where the operator stands: each workpiece's front, and the sides that follow from it."""

from collections import Counter
from operator import mul

from masp_cad.model.directions import AXES, Vector, same_direction

from .records import Side, Stance
from .sequence import Entry, Sequence

_SQUARE = 0.985  # the cosine of 10°, within which a move is not at an angle
_AWKWARD: dict[Side, float] = {"top": 0, "bottom": 0, "front": 0, "left": 1, "right": 1, "back": 3}


def dot(a: Vector, b: Vector) -> float:
    return float(sum(map(mul, a, b)))


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def opposite(a: Vector) -> Vector:
    return 0.0 - a[0], 0.0 - a[1], 0.0 - a[2]


def facing(outward: Vector, stance: Stance) -> tuple[Side, bool]:
    """The side of the workpiece that is nearest to a direction, and whether it is at an angle."""
    up, front = dot(outward, stance.up), dot(outward, stance.front)
    right = dot(outward, cross(stance.up, stance.front))
    sides: dict[Side, float] = {"top": up, "bottom": -up, "front": front, "back": -front}
    sides |= {"right": right, "left": -right}
    side = max(sides, key=lambda each: round(sides[each], 6))
    return side, sides[side] < _SQUARE


def approach(entry: Entry, stance: Stance) -> tuple[Side, bool] | None:
    """From where a step's part comes."""
    direction = entry.detour.approach if entry.detour else entry.step.direction
    return None if direction is None else facing(opposite(direction), stance)


def stances(sequence: Sequence) -> dict[Entry, Stance]:
    """For each step. Of the ways to face a workpiece, that with the least reaching round it."""
    found: dict[Entry, Stance] = {}
    for entries in sequence.on_workpiece.values():
        stages: list[list[Entry]] = []  # from one turn to the next
        for entry in entries:
            if not stages or sequence.turned_from(entry):
                stages.append([])
            stages[-1].append(entry)
        ways = (_followed(start, stages, sequence) for start in _starts(stages[0], sequence))
        _, best = min(ways, key=lambda way: way[0])
        for stage, stance in zip(stages, best, strict=True):
            found |= dict.fromkeys(stage, stance)
    return found


def _starts(stage: list[Entry], sequence: Sequence) -> list[Stance]:
    """Square to the model or to the commonest move from the side; long side to the front first."""
    up = sequence.up_for(stage[-1])
    moves = Counter(e.step.direction for e in stage if e.step.direction and not sequence.is_base(e))
    level = [move for move, _ in moves.most_common() if abs(dot(move, up)) < 0.01]
    axis = min((AXES["-y"], AXES["+x"], AXES["+z"]), key=lambda a: round(abs(dot(a, up)), 3))
    fronts = []
    for front in (_levelled(each, up) for each in (axis, *level[:1])):
        four = [front, cross(up, front), opposite(front), cross(front, up)]
        if box := next((entry.box for entry in stage if entry.box), None):
            sides = [high - low for low, high in zip(*box, strict=True)]
            four.sort(key=lambda each: round(sum(map(mul, sides, map(abs, each)))))
        fronts += four
    return [Stance(up, front) for front in fronts]


def _followed(
    stance: Stance, stages: list[list[Entry]], sequence: Sequence
) -> tuple[float, list[Stance]]:
    total, path = 0.0, list[Stance]()
    for stage in stages:
        choices = _turned(stance, sequence.up_for(stage[0])) if path else [stance]
        moves = Counter(e.step.direction for e in stage if not sequence.is_base(e))
        costs = [_reaching(moves, each) for each in choices]
        stance = choices[costs.index(min(costs))]
        total += min(costs)
        path.append(stance)
    return total, path


def _reaching(moves: Counter[Vector | None], stance: Stance) -> float:
    sides = ((facing(opposite(move), stance), n) for move, n in moves.items() if move)
    return sum(n * (_AWKWARD[side] + angled) for (side, angled), n in sides)


def _turned(stance: Stance, up: Vector) -> list[Stance]:
    """After the one shortest rotation that brings `up` to the top. Over, it can go either way."""
    if same_direction(up, opposite(stance.up)):
        return [Stance(up, _levelled(each, up)) for each in (stance.front, opposite(stance.front))]
    share = dot(stance.front, up) / (1 + dot(stance.up, up))
    x, y, z = (f - share * (a + b) for f, a, b in zip(stance.front, stance.up, up, strict=True))
    return [Stance(up, _levelled((x, y, z), up))]


def _levelled(vector: Vector, up: Vector) -> Vector:
    along = dot(vector, up)
    x, y, z = (v - along * u for v, u in zip(vector, up, strict=True))
    length = (x * x + y * y + z * z) ** 0.5 or 1.0
    return x / length + 0.0, y / length + 0.0, z / length + 0.0
