"""Messages name the page's buttons."""

import pytest

from masp_cad.editor.words import with_buttons


@pytest.mark.parametrize(
    ("code", "message", "shown"),
    [
        (
            "unit-guessed",
            'Is pump one piece? It is planned so. If not, say in line.toml: split = ["a.1"]',
            "Is pump one piece? It is planned so. To plan the parts one by one, click Take apart.",
        ),
        (
            "kind-guessed",
            "2 kinds were told by their shape. Set `kind` in line.toml if not.\n- A pin: 2.5 rod.",
            "2 kinds were told by their shape. If not, select it and choose its Kind.\n"
            "- A pin: 2.5 rod.",
        ),
        ("sub-assembly", "Lid is built aside, since line.toml says so.", None),
        ("mass-guessed", "It is a guess. Give `density` in line.toml.", None),
        (
            "one-station",
            "All steps are on one. Use --stations for a line.",
            "All steps are on one. Type a number of Stations for a line.",
        ),
    ],
)
def test_advice_on_line_toml_gives_way_to_the_button(code, message, shown):
    assert with_buttons(code, message) == (shown or message)
