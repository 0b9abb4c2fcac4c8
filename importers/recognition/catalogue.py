"""Standard sizes, by which bought parts are known without a name. All in millimetres."""

from itertools import pairwise

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.hardware import THREADS, nut_thread, screw_thread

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
        "3x6x2.5 3x8x4 4x8x3 4x10x4 5x8x2.5 5x9x3 5x10x4 6x10x3 6x12x4 8x12x3.5 8x14x4",  # MR
        "4x9x2.5 4x13x4 4x9x4 5x11x3 5x11x4 6x13x3.5 7x14x3.5 8x16x4 9x17x4",  # 618
        "10x15x4 12x18x4",  # 67xx
        "10x30x14 12x32x15.9 15x35x15.9 17x40x17.5 20x47x20.6 25x52x20.6 30x62x23.8",  # 32xx
        "3.175x9.525x3.97 4.762x12.7x4.98 6.35x15.875x4.98 6.35x19.05x7.14 6.35x12.7x4.76",  # R
        "9.525x22.225x7.14 12.7x28.575x7.94 15.875x34.925x8.73 19.05x41.275x11.11",
        "6x12x19 8x15x24 8x15x45 10x19x29 10x19x55 12x21x30 12x21x57 16x28x37 20x32x42",  # LM
    )
    for size in series.split()
]
_STEPPER_FRAMES = (28.2, 35.2, 39.2, 42.15, 56.7, 85.8)  # NEMA 11 to 34
_FAN_FRAMES = (25, 30, 40, 50, 60, 70, 80, 92, 120, 140)
# Over the lugs, over the spline, and across: micro and standard.
_SERVOS = ((32.3, 29.5, 12.2), (54.5, 43.0, 20.0))
_CARRIAGES = ((17, 6.5), (20, 8), (27, 10), (32, 12), (34, 23.7), (44, 25.4))  # width and height


def is_machine_size(sides: Floats, wheel: float) -> bool:
    """Whether a box, longest side first, is that of a stepper motor, fan, servo or carriage.

    wheel: the diameter of the largest round thing in it.
    """
    squares = [(a + b) / 2 for a, b in pairwise(sides.tolist()) if a - b < 0.7]
    return (
        any(abs(side - size) < 0.45 for side in squares for size in _STEPPER_FRAMES)
        or any(
            abs(side - size) < 0.6 < wheel / size < 0.99 for side in squares for size in _FAN_FRAMES
        )
        or any((np.abs(sides / size - 1) < 0.07).all() for size in _SERVOS)
        or any((np.abs(sides[1:] - size) < 0.3).all() for size in _CARRIAGES)
    )


def is_bearing_size(o: Outline) -> bool:
    """A flange is left out of the diameter."""
    size = 2 * o.bore, 2 * float(sorted(o.radii)[len(o.radii) // 2]), o.length
    return o.bore > 0 and any(
        all(abs(a - b) < max(0.11, 0.007 * b) for a, b in zip(size, each, strict=True))
        for each in _BEARINGS
    )


def is_standard_hardware(o: Outline) -> bool:
    """Whether it is a standard nut, washer or screw, even if the model gives it nothing to do."""
    bore, shank = 2 * o.bore, 2 * o.shank
    if not bore:
        near_metric = any(abs(shank / t.diameter - 1) < 0.03 for t in THREADS if not t.inch)
        return o.headed and o.drive != "" and (near_metric or screw_thread(shank) is not None)
    if o.six_sided:
        thread = nut_thread(bore, o.across_flats, slack=0.15)
        return thread is not None and o.length < 1.3 * thread.diameter
    return not o.drive and any(
        1.03 < bore / thread.diameter < (1.26 if thread.inch else 1.12)
        and o.length < 0.36 * thread.diameter
        and any(abs(2 * o.outer - outer) < 0.15 for outer in thread.washers)
        for thread in THREADS
    )
