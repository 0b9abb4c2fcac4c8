from dataclasses import replace

from benchmarks import fitter_measures as measures
from benchmarks.fitter_guides import Guide, anonymous
from samples.hardware import block
from tests.assemblies import DOWN, UP, assembled
from tests.exporters.plans import gearbox, plan_of, task
from tests.gravity import fit, plug_left_loose, plugged, steel_plan


def cube(x):
    return block((x, x + 10), (0, 10), (0, 10))


def cart():
    motor = {"stator": cube(30), "rotor": cube(40)}
    return assembled({"chassis": cube(0), "axle": cube(10), "wheel": cube(20), "motor": motor})


def cart_plan(assembly):
    """The wheel, then the axle, are built aside. The motor arrives in one piece."""
    frame, axle, wheel, *motor = (part.id for part in assembly.parts)
    aside = [task(id_, workpiece="sub") for id_ in (wheel, axle)]
    fitted = task("sub", kind="sub-assembly", parts=(wheel, axle))
    return steel_plan(assembly, [task(frame), *aside], [fitted, task("unit", parts=tuple(motor))])


GUIDE = Guide(
    subassemblies=(("axle", "wheel"), ("chassis", "motor")),
    bought=("motor",),
    before=(("chassis", "wheel"), ("axle", "wheel"), ("wheel", "motor")),
)


def test_a_plan_is_scored_against_its_guide():
    assembly = cart()
    scores = measures.against_guide(cart_plan(assembly), assembly, GUIDE)
    assert scores["Orders kept"] == (2, 3, ("axle before wheel",))
    assert scores["Groups built"] == (1, 2, ("0.50: chassis, motor",))
    assert (scores["Bought whole"], scores["Lumped"]) == ((1, 1, ()), (0, 3, ()))


def test_loose_parts_in_one_unit_are_lumped_and_cannot_be_judged():
    assembly = cart()
    guide = Guide(before=(("stator", "rotor"),))
    scores = measures.against_guide(cart_plan(assembly), assembly, guide)
    assert scores["Lumped"].cases == ("rotor", "stator")
    assert (scores["Pairs judged"][:2], scores["Orders kept"][:2]) == ((0, 1), (0, 0))


def test_the_nearest_instances_decide_an_order():
    assembly = assembled({"far": cube(100), "lid": cube(0), "near": cube(10)})
    parts = (p if p.name == "lid" else replace(p, name="screw") for p in assembly.parts)
    assembly = replace(assembly, parts=tuple(parts))
    plan = steel_plan(assembly, [fit("far"), fit("lid"), fit("near")])
    scores = measures.against_guide(plan, assembly, Guide(before=(("lid", "screw"),)))
    assert scores["Orders kept"] == (1, 1, ())


def test_an_anonymous_assembly_leaks_no_name_and_is_still_scored():
    named = cart()
    hidden = anonymous(named)
    text = repr((hidden.name, hidden.parts, hidden.groups, [b.name for b in hidden.bodies]))
    assert not [name for name in (*GUIDE.names, "stator", "rotor") if name in text]
    assert measures.against_guide(cart_plan(hidden), hidden, GUIDE, named) == (
        measures.against_guide(cart_plan(named), named, GUIDE)
    )


def test_a_turn_puts_an_end_to_uphill_work():
    plan = plan_of([fit("a"), fit("b", direction=UP), fit("c", DOWN), fit("d", DOWN)])
    assert measures.uphill(plan) == (1, 4, ("b-1 (step 20 on main)",))
    assert measures.turns(plan) == (1, 4, ("c-1 (step 30 on main)",))


def test_a_joint_is_split_where_its_last_screw_is_at_a_later_station():
    one, two = (fit(name, kind="screw", holds=("b-1", "a-1")) for name in ("one", "two"))
    assert measures.split_joints(plan_of([fit("a"), fit("b"), one], [two]))[:2] == (1, 1)
    assert measures.split_joints(plan_of([fit("a")], [fit("b"), one, two]))[:2] == (0, 1)


def test_other_work_breaks_off_a_sub_assembly():
    assert measures.broken_off(gearbox()) == (0, 1, ())
    steps = [fit("a", workpiece="sub"), fit("base"), fit("b", workpiece="sub")]
    assert measures.broken_off(plan_of(steps)) == (1, 1, ("sub",))


def test_a_loose_plug_falls_in_transfer():
    assembly = plugged()
    assert measures.falls_in_transfer(plug_left_loose(assembly), assembly).cases == (
        "plug-1 (step 20 on main) after S1, until cover-1 (step 30 on main)",
    )
