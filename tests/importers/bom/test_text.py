import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.text import decode, parse_number, read_bytes, read_text
from masp_cad.model.errors import InputError

TEXTS = {
    "cp1252": [
        "Gehäuse",
        "Größe",
        "Tür",
        "Öl",
        "Ø8",
        "90°",
        "Écrou",
        "pièce à visser",
        "Piñón",
        "5 µm",
        "5 €",
        "M5×10",
        "Maß",
        "Stück",
        "Bolt – long",
        "½ inch",
        "Füße",
        "Côté",
        "Übergröße",
        "Ação",
    ],
    "cp1251": ["Болт", "Гайка М5", "ВИНТ", "Шайба пружинная", "Ось", "КОРПУС", "вал"],
    "gbk": ["螺栓", "名称,数量", "六角螺母 M5", "轴承座", "底板", "电机支架"],
    "shift_jis": ["ボルト", "品名,数量", "六角ナット M5", "軸受", "ばね座金"],
    "cp1250": ["Śruba łożyska", "Šroub křížový"],
    "cp850": ["Gehäuse für Lüfter"],
    "mac_roman": ["Gehäuse für Lüfter"],
    "cp866": ["Шайба пружинная"],
    "cp949": ["육각 볼트"],
}


@pytest.mark.parametrize(("page", "word"), [(p, w) for p, words in TEXTS.items() for w in words])
def test_a_few_words_in_a_legacy_code_page(page, word):
    text = f"name;qty\n{word};4\n"
    assert decode(text.encode(page), "f") == text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["name,qty\nTür,4\n", "名称,数量\n螺栓,4\n"])
def test_unicode_with_and_without_a_mark(text, encoding, mark):
    assert decode((mark + text).encode(encoding), "f") == text


def test_line_ends():
    assert decode(b"a\r\nb\rc\nd\r\r\n", "f") == "a\nb\nc\nd\n"


def test_a_given_encoding_wins_over_a_guess():
    assert decode("Βίδα".encode("cp1253"), "f", "cp1253") == "Βίδα"


@pytest.mark.parametrize(
    ("encoding", "cause"), [("utf-8", "line 2"), ("nope", "unknown"), ("hex", "unknown")]
)
def test_a_wrong_encoding_is_named(encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode(b"a\n\xff", "f", encoding)


def test_files_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "none.csv")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    (tmp_path / "big").write_bytes(b"x" * 11)
    with pytest.raises(InputError, match="limit"):
        read_bytes(tmp_path / "big", limit=10)


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        (" 4 ", None, 4),
        ("1,5", None, 1.5),
        ("1.5", ",", 1.5),
        ("1 1/2", None, 1.5),
        ("1½", None, 1.5),
        ("3/4", None, 0.75),
        ("1.234,5", None, 1234.5),
        ("1,234.5", None, 1234.5),
        ("1'000", None, 1000),
        ("1\xa0000,5", None, 1000.5),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("0,125", ".", 0.125),
        ("1,234,567", None, 1234567),
        ("１２", None, 12),
        ("nan", None, None),
        ("inf", None, None),
        ("1e999", None, None),
        ("1/0", None, None),
        ("", None, None),
        ("1.2.3", None, None),
        ("1_0", None, None),
        ("2²", None, None),
    ],
)
def test_numbers(text, decimal, number):
    assert parse_number(text, decimal) == number


@given(st.text() | st.text("0123456789.,/ e-½'"))
def test_a_number_is_finite(text):
    number = parse_number(text)
    assert number is None or math.isfinite(number)


@given(st.binary())
def test_any_bytes_give_text_or_an_input_error(data):
    with contextlib.suppress(InputError):
        assert "\r" not in decode(data, "f")


@pytest.mark.parametrize("stray", [b"\xeb", b"\0"])
def test_a_stray_byte_is_refused_at_its_line(stray):
    with pytest.raises(InputError, match="line 3"):
        decode("name\nTür Größe Öl\n".encode() + stray + b"x\n", "f")
