"""line.toml's rules and lists are kept, or the run says why not."""

import pytest

import masp_cad


def planned(tmp_path, step, text, bom=None):
    (tmp_path / "line.toml").write_text(text, encoding="utf-8")
    return masp_cad.plan(step, bom, line=tmp_path / "line.toml", stations=5)


@pytest.mark.parametrize(
    ("before", "after", "with_bom"),
    [("hex-nut-m8-1", "cover-1", False), ("washer-m8-2", "ball-bearing-6002-2z-5", True)],
)
def test_a_rule_that_only_costs_a_usual_order_gets_a_plan(
    before, after, with_bom, gearbox_files, tmp_path
):
    text = f'[[rule]]\nbefore = "{before}"\nafter = "{after}"'
    result = planned(tmp_path, gearbox_files[0], text, gearbox_files[1] if with_bom else None)
    order = [step.task for station in result.plan.stations for step in station.steps]
    assert order.index(before) < order.index(after)


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ('"Cover", "Hex bolt M8x35"', "nothing is built aside"),
        ('"Cover", "Hex bolt*", "End cap"', "it also takes 4 × Socket head screw"),
    ],
)
def test_a_list_that_is_not_built_as_it_stands_is_told_why(parts, said, gearbox_files, tmp_path):
    plan = planned(tmp_path, gearbox_files[0], f"aside = [[{parts}]]").plan
    (finding,) = (each for each in plan.findings if each.code == "aside-changed")
    assert "4 × Hex bolt M8x35" in finding.message
    assert said in finding.message


def test_a_nut_without_its_bolt_holds_no_plate(data, tmp_path):
    step = data / "cad/as1-oc-214/as1-oc-214.stp"
    assert masp_cad.check(planned(tmp_path, step, 'base = "nut-6"'), step) == []
