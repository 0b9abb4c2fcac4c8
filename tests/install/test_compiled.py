"""The kernels' cache on a first run, after an upgrade, and where it cannot be written."""

import sys

import pytest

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


def result_and_hits(folder, factor, home, call=CALL):
    for name, text in (("loop", LOOP), ("callee", CALLEE), ("constants", f"FACTOR = {factor}")):
        (folder / f"{name}.py").write_text(text, "utf-8")
    return run(sys.executable, "-B", "-c", call, cwd=folder.parent, env=user_environment(home))


def test_a_kernel_is_kept_until_something_compiled_into_it_changes(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    answers = [result_and_hits(folder, factor, tmp_path) for factor in (2, 2, 3)]
    assert answers == ["2 0\n", "2 1\n", "3 0\n"]


def test_a_listener_hears_of_compiling_but_not_of_loading(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    call = (
        "from masp_cad.model.compiled import when_compiling\n"
        "from loops.loop import loop\n"
        "heard = []\n"
        "with when_compiling(lambda: heard.append(1)): loop(1)\n"
        "print(bool(heard))"
    )
    answers = [result_and_hits(folder, 2, tmp_path, call) for _ in range(2)]
    assert answers == ["True\n", "False\n"]


def test_loading_a_kernel_leaves_the_compiler_unloaded(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    call = f"import sys; {CALL}; print('numba.np.npyimpl' in sys.modules)"
    answers = [result_and_hits(folder, 2, tmp_path, call) for _ in range(2)]
    assert answers == ["2 0\nTrue\n", "2 1\nFalse\n"]


@pytest.mark.long
def test_an_assembly_needs_none_of_the_solvers_kernels(gearbox_files):
    code = (
        "import sys, masp_cad\n"
        "masp_cad.plan(*sys.argv[1:])\n"
        "modules = [m for name, m in sys.modules.items() if '.solver.' in name]\n"
        "found = [v for m in modules for v in vars(m).values() if hasattr(v, 'overloads')]\n"
        "print(bool(found), [each.__name__ for each in found if each.signatures])"
    )
    assert run(sys.executable, "-c", code, *gearbox_files) == "True []\n"


def test_a_kernel_runs_where_no_cache_folder_can_be_made(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    (blocked := folder / "__pycache__").touch()
    assert result_and_hits(folder, 2, home=blocked) == "2 0\n"
    assert not list(tmp_path.rglob("*.nbi"))
