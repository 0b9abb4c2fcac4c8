from masp_cad.exporters import frames
from tests.exporters.plans import plan_of, task


def test_a_plan_of_operations_alone_has_an_empty_table_of_parts():
    table = frames.parts(plan_of([task("wipe", direction=None, kind="operation", parts=())]))
    assert table.empty
    assert list(table.columns[-2:]) == ["station", "step"]
