from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.bom import read_bom
from masp_cad.importers.plm import is_plm_export
from masp_cad.model.errors import InputError
from tests.importers.plm.build import FORMS, LINES, TREE, outline, solidworks


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("utf-8", None, "Stütze"),
        ("utf-8-sig", "utf-8", "支架"),
        ("utf-16", "utf-16", "Опора"),
        ("utf-16-be", None, "Stütze"),
        ("utf-16-le", "utf-8", "支架"),
        ("utf-32", None, "Stütze"),
        ("utf-8", "utf-16", "Stütze"),
        ("utf-8", "ISO-8859-1", "Stütze"),
        ("cp1252", "ISO-8859-1", "Stütze – groß"),
        ("cp1252", "utf-8", "Stütze"),
        ("cp1251", None, "Опора вала"),
        ("cp1253", "windows-1253", "Βάση"),
        ("cp932", "Shift_JIS", "支え"),
        ("iso2022_jp", "ISO-2022-JP", "支え"),
    ],
)
def test_any_encoding(read, form, encoding, declared, name):
    start = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    bom = read(f"{start}\r\n<!-- exported -->{form(TREE, {'S-1': name})}".encode(encoding))
    assert (outline(bom), bom.lines[1].name) == (LINES, name)
    assert is_plm_export(bom.file)
    guessed = encoding.startswith("cp") and declared in (None, "utf-8")
    assert [finding.code for finding in bom.findings] == ["bom-encoding"] * guessed


def test_a_given_encoding_settles_only_what_the_file_leaves_open(read):
    text = solidworks(TREE, {"S-1": "Βάση"})
    for data in (text.encode("cp1253"), text.encode()):
        assert read(data, encoding="cp1253").lines[1].name == "Βάση"


@pytest.mark.parametrize("text", ["<order><line/></order>", '<?xml version="1.0"?><xml/>'])
def test_other_xml_is_told_what_is_read(read, text):
    with pytest.raises(InputError, match="Teamcenter PLM XML and SolidWorks PDM XML") as caught:
        read(text)
    assert not is_plm_export(caught.value.file)


def test_what_is_no_export(tmp_path, read):
    assert not any(map(is_plm_export, (tmp_path, tmp_path / "absent.xml")))
    table = read("<Pos>,Name,Qty\n1,<PLMXML>,2\n")
    assert (table.lines[0].name, is_plm_export(table.file)) == ("<PLMXML>", False)


def test_entities_are_never_expanded(read, tmp_path):
    (tmp_path / "names.dtd").write_text('<!ENTITY e "expanded">', encoding="utf-8")
    outside = (tmp_path / "names.dtd").as_uri()
    body = solidworks(TREE).replace("GLUE", "&e;")
    for inside in ('<!ENTITY e "expanded">', f'<!ENTITY % e SYSTEM "{outside}"> %e;'):
        with pytest.raises(InputError, match="line 2: XML that defines entities"):
            read(f"<!-- a -->\n<!DOCTYPE xml [{inside}]>{body}")
    with pytest.raises(InputError, match="'e' not defined"):
        read(f'<!DOCTYPE xml SYSTEM "{outside}">{body}')
    assert outline(read(f'<!DOCTYPE xml SYSTEM "{outside}">{solidworks(TREE)}')) == LINES


def test_limits_of_size_and_nesting(read):
    with pytest.raises(InputError, match="nested deeper") as caught:
        read("<xml><transactions>" + "<a>" * 100_000)
    with Path(caught.value.file).open("r+b") as file:
        file.truncate(101 * 2**20)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_bom(caught.value.file)


@given(st.sampled_from(FORMS), st.data())
def test_a_half_copied_export_is_refused(read, form, data):
    text = form(TREE)
    with pytest.raises(InputError, match="cut short"):
        read(text[: data.draw(st.integers(20, len(text) - 1))])


@given(st.sampled_from(FORMS), st.integers(0, 2000), st.integers(0, 30), st.binary(max_size=4))
def test_damage_gives_a_tree_or_a_message(read, form, start, length, noise):
    data = form(TREE).encode()
    start %= len(data)
    try:
        bom = read(data[:start] + noise + data[start + length :])
    except InputError as error:
        assert error.file.endswith("001.XML")
    else:
        assert all(line.parent is None or line.parent < line.row for line in bom.lines)
