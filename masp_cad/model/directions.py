"""Directions and boxes, in millimetres and the STEP file's world frame."""

Vector = tuple[float, float, float]
Box = tuple[Vector, Vector]

AXES: dict[str, Vector] = {
    "+x": (1.0, 0.0, 0.0),
    "-x": (-1.0, 0.0, 0.0),
    "+y": (0.0, 1.0, 0.0),
    "-y": (0.0, -1.0, 0.0),
    "+z": (0.0, 0.0, 1.0),
    "-z": (0.0, 0.0, -1.0),
}


def same_direction(a: Vector, b: Vector) -> bool:
    """Whether two unit vectors agree to about 0.006 degrees."""
    return sum((p - q) ** 2 for p, q in zip(a, b, strict=True)) < 1e-8


def direction_label(direction: Vector) -> str:
    """`-z` for a world axis, else the rounded components."""
    for label, axis in AXES.items():
        if same_direction(axis, direction):
            return label
    return "(" + ", ".join(f"{round(c, 3) + 0.0:g}" for c in direction) + ")"
