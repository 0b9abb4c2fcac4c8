"""The main job, on other people's files."""

import json

import masp_cad


def planned(masp, out, *arguments):
    done = masp("plan", *arguments, "--out", out, "--formats", "json,xml")
    assert done.returncode == 0, done.stderr
    plan = json.loads((out / "plan.json").read_text(encoding="utf-8"))
    return plan, [step for station in plan["stations"] for step in station["steps"]]


def test_as1_has_the_plate_first_and_each_nut_after_what_it_screws_onto(data, masp, tmp_path):
    source = data / "cad" / "as1-oc-214" / "as1-oc-214.stp"
    plan, steps = planned(masp, tmp_path, source, "--stations", 3)
    parts = {part["id"]: part for part in plan["parts"]}
    order = [parts[id_] for step in steps for id_ in step["parts"]]
    assert (len(parts), len(order), order[0]["name"]) == (18, 18, "plate")
    assert not any(step["waivers"] for step in steps)
    nuts = [(place, part) for place, part in enumerate(order) if part["name"] == "nut"]
    assert len(nuts) == 8
    for place, nut in nuts:
        centre = [(low + high) / 2 for low, high in zip(*nut["bbox"], strict=True)]
        assert any(
            all(low < c < high for c, low, high in zip(centre, *part["bbox"], strict=True))
            for part in order[:place]
            if part["name"] in ("bolt", "rod")
        )
    assert masp_cad.check(tmp_path / "plan.json", source) == []


def test_the_enclosure_matches_its_bom_and_needs_no_waiver(data, masp, tmp_path):
    folder = data / "cad" / "antmicro-enclosure"
    source, bom = next(folder.glob("*.step")), next(folder.glob("*.csv"))
    plan, steps = planned(masp, tmp_path, source, "--bom", bom, "--stations", 4)
    assert [part["bom_line"] is not None for part in plan["parts"]] == [True] * 36
    assert not any(step["waivers"] for step in steps)
    assert len(list((tmp_path / "stations").glob("*.xml"))) == 4
