"""A decision stays on its part through a revision, or is said to be in doubt."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from masp_cad.importers.step import read_step
from masp_cad.importers.step.ids import Numbering
from masp_cad.revisions import locate

SEEDS = 60


@pytest.fixture(scope="module")
def products(samples):
    box = samples.parent / "tests/faults/wrong-screw/A.step"
    return {"box": read_step(box), "gearbox": read_step(samples / "gearbox/gearbox.step")}


def motion(turn=None, shift=(0, 0, 0)):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = (turn or Rotation.identity()).as_matrix(), shift
    return matrix


def any_motion(chance):
    shift = [chance.choice([0, chance.uniform(-500, 500)]) for _ in range(3)]
    square = Rotation.from_euler(chance.choice("xyz"), chance.choice([90, -90]), degrees=True)
    askew = Rotation.from_rotvec([chance.uniform(-1, 1) for _ in range(3)])
    return motion(chance.choice([None, None, square, square, askew]), shift)


def aside(chance):
    """To a place where no part was."""
    return motion(shift=[chance.choice([-1, 1]) * chance.uniform(3, 60) for _ in range(3)])


def revised(cad, chance, baked):
    """The next revision, which earlier id each of its parts had, and the ids that were altered."""
    parts, altered = {part.id: part for part in cad.parts}, set()
    names = [part.name for part in cad.parts]
    equal = [part for part in cad.parts if names.count(part.name) > 1]
    for number, part in enumerate(chance.sample(equal, chance.randint(0, 3))):
        what = chance.choice(["move", "nudge", "turn", "add", "remove", "replace"])
        if what == "nudge":
            placement = motion(shift=[chance.uniform(-2, 2) for _ in range(3)]) @ part.placement
        elif what == "turn":
            turn = Rotation.from_euler(chance.choice("xyz"), chance.choice([30, 90, 180]), True)
            placement = part.placement @ motion(turn)
        else:
            placement = aside(chance) @ part.placement
        if what != "add":
            altered.add(parts.pop(part.id).id)
        if what != "remove":
            id_ = f"new {number}" if what in ("add", "replace") else part.id
            parts[id_] = replace(part, placement=placement)
    whole, order = any_motion(chance), list(parts)
    if chance.random() < 0.7:
        chance.shuffle(order)
    numbering, bodies, made, was = Numbering(), list(cad.bodies), [], {}
    for id_ in order:
        part = replace(parts[id_], id=numbering.next(parts[id_].name), groups=())
        placement = whole @ part.placement
        placed = [
            replace(body, vertices=body.vertices @ placement[:3, :3].T + placement[:3, 3])
            for body in (cad.bodies[row] for row in part.bodies)
        ]
        points = np.concatenate([body.vertices for body in placed])
        part = replace(part, placement=placement, bbox=(points.min(axis=0), points.max(axis=0)))
        if baked:
            rows = tuple(range(len(bodies), len(bodies) + len(placed)))
            part, bodies = replace(part, bodies=rows, placement=np.eye(4)), bodies + placed
        made.append(part)
        was[part.id] = id_
    return replace(cad, parts=tuple(made), bodies=tuple(bodies), groups=()), was, altered


@pytest.mark.parametrize("written", ["today", "by 4406624", "for a flat export"])
@pytest.mark.parametrize("product", ["box", "gearbox"])
def test_no_mark_goes_to_another_part_unsaid(products, product, written):
    cad = products[product]
    marks = [mark for mark in locate([], cad).now.values() if not mark.group]
    if written == "by 4406624":
        marks = [replace(mark, centre=None, rotation=None) for mark in marks]
    for seed in range(SEEDS):
        new, was, altered = revised(cad, random.Random(seed), written == "for a flat export")
        located = locate(marks, new)
        for mark in marks:
            id_, own = located.ids[mark.label], mark.label[1:]
            assert id_ is None or was[id_] == own or mark.label in located.doubts, (seed, own)
            if own not in altered and (written == "today" and product == "gearbox"):
                assert (was.get(id_), located.doubts.get(mark.label)) == (own, None), (seed, own)


def test_another_part_in_the_same_place_inherits_nothing(products):
    cad = products["box"]
    marks = list(locate([], cad).now.values())
    old = [replace(m, name="Rivet", shape="0") if m.label == "@pin-4x20-1" else m for m in marks]
    located = locate(old, cad)
    assert [mark.label for mark in located.lost] == ["@pin-4x20-1"]
