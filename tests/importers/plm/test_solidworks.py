import pytest

from masp_cad.importers.bom import match_bom, read_bom
from masp_cad.model.errors import InputError
from tests.importers.bom.build import cad
from tests.importers.plm.build import LINES, TREE, document, outline, solidworks, vault


def test_the_shared_export(data):
    bom = read_bom(data / "plm" / "solidworks-pdm-synthetic.xml")
    assert outline(bom) == [
        ("A-100", 1, 0),
        ("A-110", 2, 1),
        ("00417", 4, 2),
        ("00417", 3, 1),
        ("GLUE", 0.6, 1),
    ]
    assert (bom.product, bom.revision, bom.findings) == ("A-100", "B", ())
    screws = [f"A-110#{side}/00417_M6x20" for side in (1, 2)] * 4 + ["00417_M6x20"] * 3
    matching = match_bom(bom, cad(*screws))
    assert [(line.name, amount) for line, amount in matching.without_geometry] == [("GLUE", 0.6)]
    assert [finding.code for finding in matching.findings] == ["bom-missing-in-cad"]


def test_documents_known_by_their_file_name(read):
    text = solidworks(("Clamp.SLDASM", 1, ("Bar.SLDPRT", 2)), {"Bar.SLDPRT": "Flat steel"})
    bom = read(text.replace('"Number"', '"FileName"'))
    assert [(line.part_number, line.name) for line in bom.lines] == [("", "Clamp"), ("", "Bar")]
    assert (bom.product, bom.geometry_files) == ("Clamp", ("Clamp.SLDASM", "Bar.SLDPRT"))


def test_a_sites_variables_are_read_where_they_are_named(read):
    given = {"Naziv": "Osovina", "Issue": "7", "Vreme (min)": "1,5", "Comment": "Someone"}
    variables = "".join(f'<attribute name="{key}" value="{text}"/>' for key, text in given.items())
    text = vault(document(TREE, variables=variables))
    assert not any(word in repr(read(text)) for word in ("Osovina", "Someone"))
    columns = {"name": "naziv", "revision": "Issue", "time": "Vreme (min)", "tools": "Alat"}
    bom = read(text, columns=columns)
    assert (bom.lines[1].name, bom.lines[1].time, bom.revision) == ("Osovina", 90, "7")
    assert ["'Alat'" in finding.message for finding in bom.findings] == [True]


def test_parts_and_repeats_beside_the_product(read):
    others = document(("007", 1)), document(TREE[2]), document(("Drawing", 1))
    assert outline(read(vault(*others, document(TREE), document(TREE)))) == LINES
    with pytest.raises(InputError, match=r"several products \('A-1 B' and 'Z-1 B'\)"):
        read(vault(document(TREE), document(("Z-1", 1, ("007", 1)))))


def test_a_choice_of_configuration_is_declared(read):
    other = '<configuration name="Spare"/><configuration '
    bom = read(solidworks(TREE).replace("<configuration ", other, 1))
    assert (outline(bom), [f.code for f in bom.findings]) == (LINES, ["bom-configuration"])


@pytest.mark.parametrize(("quantity", "taken", "findings"), [("", 3, 0), (3, 3, 0), (1, 1, 1)])
def test_reference_count(read, quantity, taken, findings):
    count = '<attribute name="Reference Count" value="3.000000"/>'
    bom = read(vault(document(("A", 1, ("B", quantity)), variables=count)))
    assert (bom.lines[1].quantity, len(bom.findings)) == (taken, findings)


def test_faults(read):
    with pytest.raises(InputError, match="holds no document"):
        read(vault(""))
    with pytest.raises(InputError, match="contains itself"):
        read(solidworks(("A", 1, ("B", 1, ("A", 1)))).replace('id="A"', 'id="A" pdmweid="5"'))
