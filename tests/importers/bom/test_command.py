import json

import pytest


@pytest.fixture
def variants(tmp_path):
    path = tmp_path / "bom.csv"
    text = "Item,Name,Mini,Maxi\n1,[red]Axle\x1b,1,2\n1.1,Bolt,2,4\n"
    path.write_text(text, encoding="utf-8")
    return path


def test_an_ambiguous_file_names_the_setting(masp, variants):
    result = masp("bom", variants)
    assert result.returncode == 2
    assert "[bom.columns]" in result.stderr


def test_the_tree_is_shown_as_plain_text(masp, variants):
    text = masp("bom", variants, "--column", "quantity=Maxi").stdout
    assert 'quantity = "Maxi"' in text
    assert "[red]Axle" in text
    assert "\x1b" not in text


def test_json_with_the_settings_of_a_line(masp, variants, tmp_path):
    (tmp_path / "line.toml").write_text('[bom.columns]\nquantity = "Maxi"\n', encoding="utf-8")
    result = masp("bom", variants, "--json", "--line", tmp_path / "line.toml")
    line = json.loads(result.stdout)["lines"][1]
    assert line == {"part_number": "", "name": "Bolt", "quantity": 4, "level": 1}
