import pytest

from masp_cad.importers.problems import apply_line
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line, Operation, PartSettings, RuleSettings
from masp_cad.model.problem import Problem, Rule, Task

PROBLEM = Problem(
    (Task("1", 1, "Frame"), Task("2", 2, "Bolt [a]"), Task("3", 3, "Bolt [b]")),
    rules=(Rule("1", "2"), Rule("2", "3")),
)


def test_settings_select_tasks_by_id_or_name():
    line = Line(
        parts=(PartSettings("bolt [*", time=9), PartSettings("3", tools=("key",))),
        rules=(RuleSettings("frame", "3"),),
        dropped_rules=(RuleSettings("bolt*", "bolt*"),),
        operations=(Operation("Test", 5, after=("3",)),),
        apart=(("bolt*",),),
    )
    problem = apply_line(PROBLEM, line)
    assert [(t.time, t.tools) for t in problem.tasks] == [(1, ()), (9, ()), (9, ("key",)), (5, ())]
    assert [(r.before, r.after) for r in problem.rules] == [("1", "2"), ("1", "3"), ("3", "Test")]
    assert problem.apart[0].tasks == ("2", "3")


def test_a_selector_that_matches_nothing_is_an_error():
    with pytest.raises(InputError, match="'nut' matches no task"):
        apply_line(PROBLEM, Line(parts=(PartSettings("nut", time=1),)))


def test_cad_settings_are_reported_as_unused():
    findings = []
    apply_line(PROBLEM, Line(base="frame"), findings.append)
    assert findings[0].message.endswith("not used: base.")


def test_a_wildcard_for_parts_leaves_operations_their_own_time():
    line = Line(parts=(PartSettings("*", time=9),), operations=(Operation("Test", 60),))
    assert [task.time for task in apply_line(PROBLEM, line).tasks] == [9, 9, 9, 60]
