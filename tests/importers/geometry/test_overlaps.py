"""Whatever the sweep lets pass, the replay must let pass: pair by pair, whatever the plan."""

import random

import cadquery as cq
import numpy as np
import pytest

from masp_cad.importers.geometry import Scene, build_bvh, measure_shape
from masp_cad.importers.replay.moves import Piece, Replay
from masp_cad.importers.step import read_step
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import assembled, lying, plate
from tests.importers.geometry.test_jumbles import WEDGED, jumble

CLEARANCE = 0.1
UP = np.array([0.0, 0.0, 1.0])
TAP_DRILLS = {2: 1.6, 2.5: 2.05, 3: 2.5, 4: 3.3, 5: 4.2, 12: 10.2}


class Judges:
    """The sweep and the replay, on the solids of one assembly."""

    def __init__(self, assembly):
        self.assembly = assembly
        self.scene = Scene(build_bvh(assembly.bodies, CLEARANCE), assembly.parts)
        self.touches = self.scene.touches(*self.scene.near_pairs())
        self.replay = Replay(assembly, 2 * CLEARANCE)
        self.pieces = [
            Piece(row, (body,)) for row, part in enumerate(assembly.parts) for body in part.bodies
        ]

    def blocked(self, a, b, way):
        return bool(self.scene.blocked(np.array([a]), np.array([b]), way[None])[0])

    def hit(self, a, b, way):
        return self.replay.collision(self.pieces[a], self.pieces[b], tuple(-way)) is not None

    def ways(self, *solids):
        axes = list(np.eye(3))
        for solid in solids:
            shape = measure_shape([self.assembly.bodies[self.pieces[solid].bodies[0]]])
            for axis in shape.axes[:3] @ self.scene.turns[solid].T:
                if np.abs(np.array(axes) @ axis).max() < 1 - 1e-9:
                    axes.append(axis)
        return [sign * axis for axis in axes for sign in (1, -1)]

    def disagreements(self):
        """Moves of overlapping solids that the sweep lets pass and the replay does not."""
        a, b, overlap = self.touches.a, self.touches.b, self.touches.overlap
        return [
            (*pair, way)
            for pair in zip(a[overlap], b[overlap], strict=True)
            for way in self.ways(*pair)
            if not self.blocked(*pair, way) and self.hit(*pair, way)
        ]


def verdicts(mover, fixed):
    """Whether the sweep and the replay stop the mover as it leaves upwards."""
    judges = Judges(assembled({"mover": mover, "fixed": fixed}))
    assert judges.touches.overlap.all()
    return judges.blocked(0, 1, UP), judges.hit(0, 1, UP)


def turned(*outline):
    """A solid of revolution, from (radius, height) upwards."""
    points = [(0, outline[0][1]), *outline, (0, outline[-1][1])]
    return cq.Workplane("XZ").polyline(points).close().revolve(360, (0, 0, 0), (0, 1, 0))


def plug(*outline):
    """Under a head, which lies on z = 0."""
    radius = max(radius for radius, _ in outline) + 2
    return turned(*outline, (radius, 0), (radius, 2))


def set_screw(diameter, z, chamfer):
    radius, (low, high) = diameter / 2, z
    ends = (radius - chamfer, low), (radius - chamfer, high)
    body = turned(ends[0], (radius, low + chamfer), (radius, high - chamfer), ends[1])
    return body - hexagon(radius, (high - 1.2, high))


def collar(bore, outside, tapped):
    return lying(ring(outside, bore, (-8, 8))) - rod(tapped, (0, 20))


TUBE, SHORT_TUBE = ring(12, 8, (-30, 0)), ring(12, 8, (-2, 0))
CASES = {  # the mover, the other, and whether they collide
    "oversize plug": (plug((4.4, -8), (4.4, 0)), TUBE, False),
    "plug that narrows inwards": (plug((3.8, -8), (4.5, 0)), TUBE, False),
    "plug that widens inwards": (plug((4.6, -8), (4.2, 0)), TUBE, False),
    "plug that widens beyond the tube": (plug((4.6, -8), (4.3, 0)), SHORT_TUBE, True),
    "barb beyond the tube": (plug((4.45, -8), (4.45, -5), (4.3, -5), (4.3, 0)), SHORT_TUBE, True),
    "set screw sunk in its collar": (set_screw(3, (2.4, 5.2), 0.3), collar(6, 14, 2.46), True),
    "set screw that stands proud": (set_screw(3, (2.4, 8), 0.3), collar(6, 14, 2.46), False),
}


@pytest.mark.parametrize("case", CASES)
def test_both_give_the_known_answer(case):
    mover, fixed, collides = CASES[case]
    assert verdicts(mover, fixed) == (collides, collides)


@pytest.mark.parametrize(("step", "collides"), [(0.14, False), (0.23, True), (0.28, True)])
def test_a_buried_step_collides_once_it_is_wider_than_twice_the_clearance(step, collides):
    necked = plug((4.5, -8), (4.5, -3), (4.5 - step, -3), (4.5 - step, 0))
    assert verdicts(necked, ring(12, 8, (-6, 0))) == (collides, collides)


@pytest.mark.parametrize(("taper", "hit"), [(0.02, False), (0.2, True)])
def test_the_replay_forgives_only_a_hairline_beside_an_overlap(taper, hit):
    assert verdicts(plug((4.3 + taper, -8), (4.3, 0)), SHORT_TUBE)[1] == hit


@pytest.mark.parametrize("undercut", [0, 0.14])
@pytest.mark.parametrize("diameter", TAP_DRILLS)
def test_a_nominal_screw_leaves_its_tap_drill_hole(diameter, undercut):
    r, neck = diameter / 2, diameter / 2 - undercut
    shank = [(0.8 * r, -4 * r), (r, -3.8 * r), *([(r, -r / 2), (neck, -r / 2)] if undercut else [])]
    tapped = plate((-diameter, 0)) - rod(TAP_DRILLS[diameter], (-diameter, 0))
    socket = hexagon(0.8 * diameter, (1, 2))
    assert verdicts(plug(*shank, (neck, 0)) - socket, tapped) == (False, False)


def tight_fit(seed):
    """A plug or set screw whose overlap is about as large as the tolerances."""
    pick = random.Random(seed)
    r, length, some = pick.choice([1.5, 4, 10]), pick.choice([2, 5, 30]), pick.uniform
    fixed = ring(2 * r + pick.choice([0.6, 4]), 2 * r, (-length, 0))
    core = r + some(-0.1, 0.45)
    crest = core + some(0.01, 0.3)
    match seed % 5:
        case 0:
            mover = plug((crest, -8), (core, 0))
        case 1:
            rib = (core, 0), (crest, pick.choice([0.01, 1.5])), (crest, 2), (core, 2)
            mover = plug(*[(x, z + at) for at in (-9, -6, -3) for x, z in rib], (core, 0))
        case 2:
            side = (-core, core)
            key = block((0, crest + 0.3), (0, some(0.1, 1)), (-7, -some(0, 4)))
            mover = block(side, side, (-8, 2)) + key
            fixed = plate((-length, 0), r + 1) - plate((-length, 0), r)
        case _:
            diameter, bore = pick.choice([3, 4, 5]), some(2.5, 6)
            tip, outside = bore - some(0, 1), bore + some(3, 5)
            mover = set_screw(diameter, (tip, outside + some(-0.5, 0.3)), some(0.1, 0.7))
            fixed = collar(2 * bore, 2 * outside, 0.82 * diameter)
    return assembled({"mover": mover, "fixed": fixed}, ((1, 2, 3), pick.choice([0, 37])))


@pytest.mark.parametrize(
    "seed", [*range(15), *(pytest.param(s, marks=pytest.mark.long) for s in range(15, 200))]
)
def test_they_agree_on_tight_fits(seed):
    assert Judges(tight_fit(seed)).disagreements() == []


@pytest.mark.parametrize("seed", WEDGED)
def test_they_agree_on_buried_wedges(seed):
    assert Judges(assembled(jumble(seed))).disagreements() == []


def test_they_agree_on_a_real_valve_with_set_screws(data):
    name = "makair-valve-v7-milled"
    judges = Judges(read_step(data / "builds" / name / f"{name}.step", keep_brep=True))
    assert judges.touches.overlap.any()
    assert judges.disagreements() == []
