import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest
from lxml import etree, html

from masp_cad.exporters import write_outputs
from masp_cad.exporters.text import printable
from masp_cad.exporters.xml.instructions import SCHEMA
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.problem import Material, Rule
from tests.exporters.plans import gearbox, pdf_text, plan_of, task


def test_the_folder_has_the_fixed_names(tmp_path):
    written = write_outputs(gearbox(), tmp_path)
    stations = [
        f"stations/S{n}.{suffix}" for n in (1, 2, 3) for suffix in ("xml", "xlsx", "pdf", "html")
    ]
    names = [
        "plan.json",
        "work-instructions.xml",
        "line.xlsx",
        "b2mml.xml",
        "index.html",
        *stations,
    ]
    assert sorted(written) == sorted(tmp_path / name for name in names)
    assert all(path.stat().st_size for path in written)


def test_equal_plans_give_equal_bytes_in_another_process(tmp_path):
    code = (
        "import sys; from tests.exporters.plans import gearbox;"
        "from masp_cad.exporters import write_outputs;"
        "write_outputs(gearbox(), sys.argv[1], ['json']);"
        "assert not {'numpy', 'lxml', 'xlsxwriter'} & set(sys.modules);"
        "write_outputs(gearbox(), sys.argv[1])"
    )
    root = SCHEMA.resolve().parent.parent
    subprocess.run([sys.executable, "-c", code, tmp_path / "a"], cwd=root, check=True)
    for path in write_outputs(gearbox(), tmp_path / "b"):
        assert path.read_bytes() == (tmp_path / "a" / path.relative_to(tmp_path / "b")).read_bytes()


def test_other_formats_stay_only_while_they_describe_the_plan(tmp_path):
    write_outputs(gearbox(), tmp_path)
    write_outputs(replace(gearbox(), timings={"solve": 9.0}), tmp_path, ["json"])
    assert (tmp_path / "line.xlsx").exists()
    write_outputs(replace(gearbox(), revision="C"), tmp_path, ["json"])
    assert not (tmp_path / "line.xlsx").exists()


@pytest.mark.parametrize("formats", [["json", "docx"], []])
def test_bad_formats_write_nothing(tmp_path, formats):
    with pytest.raises(InputError, match="choose from json, xml, xlsx"):
        write_outputs(gearbox(), tmp_path / "out", formats)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "name",
    [
        "=1+1",
        "{=A1}",
        "<img src=x>",
        "<r><t>&</r>",
        "https://example.com/a",
        "007",
        '#import "x" *a* $b$',
        "</script><script>",
        "../x",
        "a\x00\x1b\ufffeb\udc80",
        "&[Picture] {} 轴承",
    ],
)
def test_names_stay_text(tmp_path, name):
    first = task(name, name, part_number=name, tools=(name,), notes=name, torque=name)
    second = task("b", touches=(name,), waivers=[(name, "locked")], materials=(Material(name),))
    plan = plan_of(
        [first],
        [second],
        ids=[name, "S2"],
        rules=[Rule(name, "b", name)],
        product=name,
        findings=(Finding("overlap", (name,), name),),
    )
    schema, shown = etree.XMLSchema(file=str(SCHEMA)), printable(name)
    for path in write_outputs(plan, tmp_path):
        assert path.parent in (tmp_path, tmp_path / "stations")
        if path.name == "b2mml.xml":
            assert shown in etree.parse(path).xpath("//*[local-name()='EquipmentClassID']/text()")
        elif path.suffix == ".pdf":
            assert "".join(shown.split()) in "".join(pdf_text(path).split())
        elif path.suffix == ".html":
            page = html.parse(path)
            assert not page.xpath("//img") and len(page.xpath("//script")) == 2
            assert shown in page.xpath("//header/*/text()")
        elif path.suffix == ".xml":
            tree = etree.parse(path)
            schema.assertValid(tree)
            assert shown in tree.xpath("//PickList/*/@name")
        if path.suffix == ".xlsx":
            cells = [c for sheet in openpyxl.load_workbook(path) for row in sheet for c in row]
            assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
            assert shown in [cell.value for cell in cells]
