import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.step.text.strings import code_page_of, decode

NAMES = {
    "gbk": ["螺母", "底板", "轴", "装配体1", "零件2", "M5螺钉", "切除-拉伸2", "齿轮", "轴承座"],
    "cp1251": ["Гайка", "Вал", "Ось", "Болт М5", "КОРПУС", "шайба", "Сборка1", "Деталь"],
    "cp1252": ["Gehäuse", "Größe", "écrou", "Ø5 Stift", "90°", "Stoßdämpfer", "Peça", "Öl"],
    "cp932": ["ボディ1", "ねじ", "部品1", "シャフト", "表示板"],
    "cp1250": ["Śruba łącząca", "Šroub křížový"],
    "cp949": ["베이스 플레이트", "고정 블록"],
}


@pytest.mark.parametrize("page", NAMES)
def test_a_files_code_page_is_found_even_from_one_name(page):
    for names in [NAMES[page], *([name] for name in NAMES[page])]:
        raw = [name.encode(page) for name in names]
        assert [decode(each, code_page_of(raw)) for each in raw] == names


@pytest.mark.parametrize(
    ("raw", "text"),
    [
        (rb"\X4\0001F529\X0\ \X2\D83DDD29\X0\.", "🔩 🔩."),
        (rb"\S\D \PE\\S\0", "Ä А"),
        (rb"a\\b C:\Xray", r"a\b C:\Xray"),
        (b"\xd0\r\n\x93", "Г"),
    ],
)
def test_escapes(raw, text):
    assert decode(raw, "cp1252") == text


@pytest.mark.parametrize(
    ("name", "page"), [("PÓŁKA", "cp1250"), ("模", "gbk"), ("모터", "cp949"), ("체", "cp949")]
)
def test_a_name_that_is_utf8_by_chance_is_read_in_its_files_page(name, page):
    assert decode(name.encode(page), page) == name


@pytest.mark.parametrize("page", ["cp1250", "cp1252", "gb18030", "cp949", "cp932"])
@pytest.mark.parametrize("name", ["Gehäuse", "PÓŁKA", "Болт М5", "Ø5", "90°", "螺母"])
def test_utf8_names_among_those_of_a_code_page(name, page):
    assert decode(name.encode(), page) == name


@given(st.lists(st.binary(max_size=6) | st.sampled_from([b"\\X2\\", b"\\X0\\", b"D800", b"\\S\\"])))
def test_any_bytes_give_clean_text(pieces):
    raw = b"".join(pieces)
    assert min(decode(raw, code_page_of([raw])).encode(), default=32) >= 32
