import json

from pydantic import TypeAdapter

from masp_cad.exporters.plan_json import plan_json
from masp_cad.model.plan import Plan
from tests.exporters.plans import gearbox, plan_of, task


def test_it_reads_back_as_the_same_plan():
    plan, adapter = gearbox(), TypeAdapter(Plan)
    assert adapter.validate_json(plan_json(plan)) == plan
    assert json.loads(plan_json(plan)) == adapter.dump_python(plan, mode="json")
    assert "M5×16".encode() in plan_json(plan)


def test_a_part_takes_one_line_each_as_part_step_and_task():
    def lines(parts):
        return plan_json(plan_of([task(f"p-{n}") for n in range(parts)])).count(b"\n")

    assert lines(101) - lines(1) == 300


def test_a_lone_surrogate_is_spelt_out_for_strict_readers():
    plan = TypeAdapter(Plan).validate_json(plan_json(plan_of([task("a", "x\\\udc80\x01")])))
    assert plan.parts[0].name == "x\\\\udc80\x01"
