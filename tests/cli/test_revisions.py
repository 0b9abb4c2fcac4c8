from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Task
from masp_cad.revisions.pairing import pair_parts, pair_tasks


def part(id_, x, **more):
    name = id_.rpartition("-")[0]
    box = ((x, 0, 0), (x + 1, 1, 1))
    return replace(PlanPart(id_, name, bbox=box, cad_name=name, fingerprint=name), **more)


def earlier_ids(old, new):
    return {b.id: a.id for a, b in pair_parts(old, new).pairs}


@given(st.permutations(range(7)), st.sampled_from([0, 10, -333.3]))
def test_equal_parts_are_told_apart_by_place_wherever_the_product_lies(places, shift):
    old = [part("base-1", 0), *(part(f"bolt-{n}", 10 * n) for n in range(6))]
    new = [part(f"bolt-{n}", 10 * at + shift) for n, at in enumerate(places)]
    pairing = pair_parts(old, [part("base-1", shift), *new])
    assert {b.id: a.id for a, b in pairing.pairs[1:]} == {
        f"bolt-{n}": f"bolt-{at}" for n, at in enumerate(places) if at < 6
    }
    assert [each.id for each in pairing.added] == [f"bolt-{places.index(6)}"]
    assert not pairing.removed


def test_a_part_that_moved_a_little_takes_the_nearest():
    old = [part("bolt-1", 0), part("bolt-2", 50), part("bolt-3", 100)]
    new = [part("bolt-1", 97), part("bolt-2", 2)]
    assert earlier_ids(old, new) == {"bolt-1": "bolt-3", "bolt-2": "bolt-1"}


def test_renamed_and_reshaped_parts_are_kept_and_a_stranger_is_not():
    old = [part("lid-1", 0, part_number="P1"), part("pin-1", 5), part("hub-1", 9), part("a-1", 20)]
    new = [
        part("cover-1", 3, part_number="p1"),
        part("dowel-1", 5, fingerprint="pin"),
        part("hub-1", 9, fingerprint="longer"),
        part("b-1", 20),
    ]
    assert earlier_ids(old, new) == {"cover-1": "lid-1", "dowel-1": "pin-1", "hub-1": "hub-1"}


def test_tasks_without_geometry_keep_their_ids_among_equal_names():
    old = [PlanPart("1", "screw"), PlanPart("2", "screw"), PlanPart("3", "lid")]
    new = [PlanPart("2", "screw"), PlanPart("1", "screw"), PlanPart("3", "cover")]
    assert earlier_ids(old, new) == {"1": "1", "2": "2", "3": "3"}


def test_a_sub_assembly_is_matched_by_its_parts_and_an_operation_by_its_name():
    def tasks(subs, operation):
        return [
            *(Task(id_, 1, parts=(id_,)) for ids in subs.values() for id_ in ids),
            *(Task(id_, 1, parts=ids, kind="sub-assembly") for id_, ids in subs.items()),
            Task(operation, 1, "Grease", kind="operation"),
        ]

    parts = [part(f"{name}-1", 5 * x) for x, name in enumerate("abcde")]
    old = tasks({"sub-1": ("a-1", "b-1"), "sub-2": ("c-1", "d-1")}, "grease-1")
    new = tasks({"sub-1": ("c-1", "d-1", "e-1"), "sub-2": ("a-1", "b-1")}, "grease-2")
    assert pair_tasks(old, new, pair_parts(parts[:4], parts)) == {
        **{each.id: each.id for each in parts[:4]},
        "sub-1": "sub-2",
        "sub-2": "sub-1",
        "grease-2": "grease-1",
    }
