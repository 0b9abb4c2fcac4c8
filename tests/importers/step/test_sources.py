import gzip
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.step import input_files, limits
from masp_cad.importers.step.text.sources import find_sources
from masp_cad.importers.step.text.staging import stage
from masp_cad.model.errors import InputError
from tests.importers.step.models import edit, pair, read_here


@pytest.fixture
def top(tmp_path):
    """An assembly that refers to plate.stp and pin.stp."""
    (tmp_path / "job").mkdir()
    return pair().write(tmp_path / "job" / "top.stp", part_files=True)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return pair().write(tmp_path_factory.mktemp("whole") / "top.stp").read_bytes()


def pack(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def placed(path):
    return [(part.name, part.bbox[0][2]) for part in read_here(path).parts]


def usages(pairs):
    lines = (
        f"#{9000 + n}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{a},#{b},$);"
        for n, (a, b) in enumerate(pairs)
    )
    return f"ISO-10303-21;DATA;{''.join(lines)}ENDSEC;END-ISO-10303-21;".encode()


BOTH = [("plate", 0), ("pin", 10)]


def test_external_references_are_listed_and_read(top):
    assert input_files(top) == [top, top.with_name("pin.stp"), top.with_name("plate.stp")]
    assert placed(top) == BOTH


@pytest.mark.parametrize(
    "written", [rb"Parts\\PIN.STP", rb"C:\\Users\\a\\parts\\pin.stp", b"/home/a/parts/pin.stp"]
)
def test_references_written_on_another_machine(top, written):
    (top.parent / "parts").mkdir()
    top.with_name("pin.stp").rename(top.parent / "parts" / "pin.stp")
    assert placed(edit(top, b"pin.stp", written)) == BOTH


def test_a_reference_in_a_code_page_that_is_not_guessed(top):
    top.with_name("pin.stp").rename(top.with_name("πείρος.stp"))
    assert placed(edit(top, b"pin.stp", "πείρος.stp".encode("cp1253"))) == BOTH


@pytest.mark.parametrize("way", ["parent", "absolute", "link"])
def test_references_stay_inside_the_folder(top, way):
    outside = top.with_name("pin.stp").rename(top.parent.parent / "pin.stp")
    if way == "link":
        try:
            top.with_name("pin.stp").symlink_to(outside)
        except OSError:
            pytest.skip("this system has no symbolic links")
    else:
        edit(top, b"pin.stp", b"../pin.stp" if way == "parent" else outside.as_posix().encode())
    assert input_files(top) == [top, top.with_name("plate.stp")]
    assert placed(top) == BOTH[:1]


def test_files_that_refer_to_each_other_are_refused(top):
    top.with_name("pin.stp").write_bytes(top.read_bytes().replace(b"pin.stp", b"top.stp"))
    with pytest.raises(InputError, match="contains itself"):
        input_files(top)


def test_an_archive_with_references_is_one_input(top):
    members = {f"../job/{file.name}": file.read_bytes() for file in top.parent.iterdir()}
    archive = pack(top.parent / "job.zip", members | {"__MACOSX/._top.stp": "", "notes.txt": ""})
    before = sorted(top.parent.parent.rglob("*"))
    assert input_files(archive) == [archive]
    assert placed(archive) == BOTH
    assert sorted(top.parent.parent.rglob("*")) == before


def test_other_wrappings_give_the_same_parts(tmp_path, whole):
    forms = {
        "a.stpZ": gzip.compress(whole),
        "b.STEP": b"\xef\xbb\xbf" + whole.replace(b"\n", b"\r\n"),
        "c.step": whole.decode().encode("utf-16"),
        "d.stp": whole.replace(b"= PRODUCT(", b"= /* it's (a) part */ PRODUCT ("),
    }
    for name, data in forms.items():
        (tmp_path / name).write_bytes(data)
    pack(tmp_path / "e.stpZ", {"e": whole})
    assert [placed(path) for path in tmp_path.iterdir()] == [BOTH] * 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"solid cube\nendsolid", "not a STEP file"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"ISO-10303-21;\nHEADER;\nFILE_", "line 3: the file is truncated"),
        (b"PK\x03\x04 and no more", "damaged"),
        (gzip.compress(b"ISO-10303-21;" * 99)[:-9], "damaged"),
        (usages([(1, 2), (2, 1)]), "contains itself"),
        (usages((n, n + 1) for n in range(2000)), "64 levels"),
        (usages((n, n + 1) for n in range(40) for _ in range(2)), "the limit is 20,000"),
        (usages([(0, 1)] * 2000 + [(n, n + 1) for n in range(1, 60)]), "100,000 instances"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_before_occt_starts(tmp_path, data, cause):
    (tmp_path / "bad.step").write_bytes(data)
    with pytest.raises(InputError, match=rf"bad\.step: .*{cause}"):
        input_files(tmp_path / "bad.step")


def test_unusable_paths_and_archives(tmp_path, whole):
    for path, cause in [
        (tmp_path / "absent.step", "no such file"),
        (tmp_path, "a folder"),
        (pack(tmp_path / "a.zip", {"a.txt": "", "b.txt": ""}), "no STEP file"),
        (pack(tmp_path / "b.zip", {"a.stp": whole, "b.stp": whole}), "a.stp and b.stp"),
    ]:
        with pytest.raises(InputError, match=cause):
            input_files(path)


def test_size_limits(tmp_path, whole, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", len(whole) - 1)
    (tmp_path / "a.stp").write_bytes(whole)
    (tmp_path / "a.stpZ").write_bytes(gzip.compress(whole))
    pack(tmp_path / "a.zip", {"a.stp": whole})
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="over the limit"):
            input_files(path)


@given(
    st.lists(st.tuples(st.floats(0, 1), st.sampled_from(list(b"'(),;#=/*\\\xff\0")))), st.booleans()
)
def test_damaged_text_is_staged_or_refused(tmp_path_factory, whole, changes, packed):
    folder = tmp_path_factory.mktemp("damaged")
    path = pack(folder / "in", {"a.stp": whole})
    data = bytearray(path.read_bytes() if packed else whole)
    for where, byte in changes:
        data[int(where * (len(data) - 1))] = byte
    path.write_bytes(data)
    try:
        stage(find_sources(path)[0], folder)
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert (folder / "0.stp").read_bytes().endswith(b"END-ISO-10303-21;\n")
