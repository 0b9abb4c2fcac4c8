"""Standard sizes, by which bought parts are known without a name. All in millimetres."""

from ..geometry import Outline

# Bore, outside diameter and width.
_BEARINGS = [
    tuple(map(float, size.split("x")))
    for series in (
        "3x10x4 4x13x5 5x16x5 6x19x6 7x22x7 8x24x8 9x26x8",  # 623 to 629
        "4x12x4 5x14x5 6x17x6 7x19x6 8x22x7 9x24x7",  # 604 to 609
        "5x11x5 6x13x5 7x14x5 8x16x5 4x11x4 5x13x4 6x15x5 8x19x6",  # 68x and 69x, shielded
        "10x19x5 12x21x5 15x24x5 17x26x5 20x32x7 25x37x7 30x42x7 35x47x7 40x52x7",  # 68xx
        "45x58x7 50x65x7 55x72x9 60x78x10 65x85x10 70x90x10",
        "10x22x6 12x24x6 15x28x7 17x30x7 20x37x9 25x42x9 30x47x9 35x55x10 40x62x12",  # 69xx
        "10x26x8 12x28x8 15x32x9 17x35x10 20x42x12 25x47x12 30x55x13 35x62x14",  # 60xx
        "40x68x15 45x75x16 50x80x16",
        "10x30x9 12x32x10 15x35x11 17x40x12 20x47x14 25x52x15 30x62x16 35x72x17",  # 62xx
        "40x80x18 45x85x19 50x90x20",
        "10x35x11 12x37x12 15x42x13 17x47x14 20x52x15 25x62x17 30x72x19 35x80x21",  # 63xx
        "6x12x19 8x15x24 8x15x45 10x19x29 10x19x55 12x21x30 12x21x57 16x28x37 20x32x42",  # LM
    )
    for size in series.split()
]
STEPPER_FRAMES = (20.3, 28.2, 35.2, 39.2, 42.2, 56.8, 60.0, 85.8)  # NEMA 8 to 34
FAN_FRAMES = (25, 30, 40, 50, 60, 70, 80, 92, 120, 140)
# Over the lugs, over the spline, and across: micro and standard.
SERVOS = ((32.3, 29.5, 12.2), (54.5, 43.0, 20.0))


def is_bearing_size(o: Outline) -> bool:
    """A flange is left out of the diameter."""
    size = 2 * o.bore, 2 * float(sorted(o.radii)[len(o.radii) // 2]), o.length
    return o.bore > 0 and any(
        all(abs(a - b) < 0.11 for a, b in zip(size, each, strict=True)) for each in _BEARINGS
    )
