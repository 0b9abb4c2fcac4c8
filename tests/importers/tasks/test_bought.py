import cadquery as cq

import masp_cad
from samples.hardware import block


def test_a_suppliers_surface_model_is_suggested_as_a_unit_and_the_suggestion_works(tmp_path):
    servo = cq.Assembly(name="Sensor 9")
    for k in range(3):
        solid = block((0, 3 if k else 30), (0, 9), (9 * k, 9 * k + 9)).val()
        servo.add(solid if k else solid.Shells()[0], name=f"case {k}")
    product = cq.Assembly(name="arm").add(block((-40, 40), (-40, 40), (-5, 0)), name="deck")
    for k in range(2):
        product.add(block((-30, -20), (10 * k, 10 * k + 5), (0, 5)), name=f"stop {k}")
    product.add(servo)
    findings = masp_cad.plan(product, stations=1).findings.set_index("code")["message"]
    (tmp_path / "line.toml").write_text(findings["unit-suggested"].partition("line.toml: ")[2])
    result = masp_cad.plan(product, line=tmp_path / "line.toml", stations=1)
    assert "Sensor 9" in list(result.steps["name"])
    assert "unit-suggested" not in list(result.findings["code"])
