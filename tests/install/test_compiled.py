"""The kernels' cache after an upgrade, and where it cannot be written."""

import sys

from tests.install.main_job import run, user_environment

LOOP = """\
from masp_cad.model.compiled import kernel
from .callee import scaled

@kernel
def loop(x):
    return scaled(x)
"""
CALLEE = """\
from masp_cad.model.compiled import inner
from .constants import FACTOR

@inner
def scaled(x):
    return FACTOR * x
"""
CALL = "from loops.loop import loop; print(loop(1), len(loop.stats.cache_hits))"


def result_and_hits(folder, factor, home):
    for name, text in (("loop", LOOP), ("callee", CALLEE), ("constants", f"FACTOR = {factor}")):
        (folder / f"{name}.py").write_text(text, "utf-8")
    return run(sys.executable, "-B", "-c", CALL, cwd=folder.parent, env=user_environment(home))


def test_a_kernel_is_kept_until_something_compiled_into_it_changes(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    answers = [result_and_hits(folder, factor, tmp_path) for factor in (2, 2, 3)]
    assert answers == ["2 0\n", "2 1\n", "3 0\n"]


def test_a_kernel_runs_where_no_cache_folder_can_be_made(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    (blocked := folder / "__pycache__").touch()
    assert result_and_hits(folder, 2, home=blocked) == "2 0\n"
    assert not list(tmp_path.rglob("*.nbi"))
