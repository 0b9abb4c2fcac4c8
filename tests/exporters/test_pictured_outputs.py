import json
import re
import subprocess

import openpyxl
import pytest
from lxml import etree
from PIL import Image

from masp_cad.exporters import write_outputs
from masp_cad.exporters.xml.instructions import SCHEMA
from tests.exporters.plans import pdf_text, plan_of, task


def test_every_instruction_has_its_picture_in_the_xml_and_the_workbook(gearbox_out):
    schema = etree.XMLSchema(file=str(SCHEMA))
    for path in [gearbox_out / "work-instructions.xml", *gearbox_out.glob("stations/*.xml")]:
        tree = etree.parse(path)
        schema.assertValid(tree)
        links = tree.xpath("//Instruction/Picture/@href")
        assert len(links) == len(tree.xpath("//Instruction"))
        assert {Image.open(path.parent / link).format for link in links} == {"PNG"}
        if path.parent.name == "stations":
            sheet = openpyxl.load_workbook(path.with_suffix(".xlsx"))["Steps"]
            pictured = {image.anchor._from.row + 1 for image in sheet._images}
            timed = {row[0].row for row in list(sheet)[3:-1] if row[-1].value is not None}
            assert timed <= pictured
            assert (len(timed), sheet.page_setup.paperSize) == (len(links), 9)


def test_the_pdf_says_what_it_is_on_every_page(gearbox_out):
    pages = pdf_text(gearbox_out / "stations" / "S1.pdf").split("\f")[:-1]
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert "Two-stage gearbox, revision A" in page
        assert "Station S1" in page
        assert f"Page {number} of {len(pages)}" in page
    assert all(word in pages[0] for word in ("Parts to pick", "GB-100", "Tools", "press"))


@pytest.mark.parametrize(
    "name", ["轴承座", "ベアリング", "베어링", "Подшипник", "Έδρανο", "Größe Ø8"]
)
def test_other_scripts_print_in_embedded_fonts(tmp_path, name):
    (path,) = write_outputs(plan_of([task("a", name)]), tmp_path, ["pdf"])
    assert name in pdf_text(path)
    fonts = subprocess.run(["pdffonts", path], capture_output=True, text=True, check=True).stdout
    assert set(re.findall(r"\+(DejaVu|NotoSansCJK|\w+)", fonts)) <= {"DejaVu", "NotoSansCJK"}


def test_b2mml_has_no_dangling_reference_and_only_numbers_as_quantities(gearbox_out):
    tree = etree.parse(gearbox_out / "b2mml.xml")
    plan = json.loads((gearbox_out / "plan.json").read_text(encoding="utf-8"))

    def texts(path):
        return [element.text for element in tree.iterfind(path, tree.getroot().nsmap)]

    ids = texts(".//OperationsSegment/ID") + texts(".//OperationsSegmentChild/ID")
    assert len(set(ids)) == len(ids) == sum(1 + len(each["steps"]) for each in plan["stations"])
    assert set(ids) >= set(texts(".//SegmentID")) != set()
    consumed = texts(".//MaterialSpecification[MaterialUse='Consumed']//QuantityString")
    assert sum(map(float, consumed)) == len(plan["parts"])
    produced = "MaterialSpecification[MaterialUse='Produced']"
    assert texts(f".//{produced}/MaterialDefinitionID") == [plan["product"]]
    assert texts(f".//{produced}/Quantity/QuantityString") == ["1"]
    assert texts(f".//{produced}/../ID") == [f"station-{plan['stations'][-1]['id']}"]
    seconds = sum(float(text[2:-1]) for text in texts(".//OperationsSegmentChild/Duration"))
    assert seconds == pytest.approx(sum(each["time"] for each in plan["stations"]))


@pytest.mark.parametrize("kind", ["unit", "bearing", "gear"])
def test_b2mml_consumes_what_is_bought_whole_as_one_piece(kind, tmp_path):
    bought = task("6005", kind=kind, parts=("inner", "outer", "ball"))
    write_outputs(plan_of([task("case"), bought]), tmp_path, formats=["b2mml"])
    root = etree.parse(tmp_path / "b2mml.xml").getroot()
    consumed = ".//MaterialSpecification[MaterialUse='Consumed']/MaterialDefinitionID"
    assert [each.text for each in root.iterfind(consumed, root.nsmap)] == ["case", "6005"]


def test_b2mml_is_valid(gearbox_out, data, tmp_path):
    schema = etree.XMLSchema(file=str(data / "b2mml" / "B2MML-OperationsDefinition.xsd"))
    name = "<a>\x01 &\n../x"
    awkward = plan_of([task(name, name, tools=(name,))], ids=[name], product=name)
    for path in (gearbox_out / "b2mml.xml", *write_outputs(awkward, tmp_path, ["b2mml"])):
        schema.assertValid(etree.parse(path))
