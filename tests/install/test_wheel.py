"""The wheel, built through the sdist and run where the checkout cannot be seen."""

import shutil
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from tests.install.main_job import plan_the_sample, run, user_environment

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = {
    "masp_cad": "masp_cad",
    "importers": "masp_cad/importers",
    "solver": "masp_cad/solver",
    "exporters": "masp_cad/exporters",
    "samples": "masp_cad/samples",
    "addons/freecad": "masp_cad/freecad_addon",
}


def shipped(root, pattern):
    """Each matching file, by its name in the wheel."""
    return {
        f"{package}/{file.relative_to(root / folder).as_posix()}": file
        for folder, package in SHIPPED.items()
        for file in (root / folder).rglob(pattern)
        if file.is_file()
    }


def build_wheel(source):
    for folder in SHIPPED:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in ("pyproject.toml", "MANIFEST.in", "README.md"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next(source.glob("dist/*.whl"))


def install(wheel, place):
    """Borrow our dependencies. Their folder's .pth files, which find the checkout, are not run."""
    venv.create(place, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": str(place), "platbase": str(place)})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    python = shutil.which("python", path=scripts)
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", wheel)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    for name, compiled in shipped(ROOT, "*.nb[ic]").items():  # it spares compiling them again
        (packages / name).parent.mkdir(exist_ok=True)
        shutil.copy(compiled, packages / name)
    return python, scripts / "masp-cad"


def test_the_installed_wheel_runs_the_main_job(tmp_path):
    source, place, home = tmp_path / "source", tmp_path / "venv", tmp_path / "home"
    wheel = build_wheel(source)
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    builders = {f"masp_cad/samples/{name}/build.py" for name in ("gearbox", "vehicle")}
    assert held == set(shipped(source, "*")) - builders

    python, program = install(wheel, place)
    shutil.rmtree(source)
    home.mkdir()
    options = {"cwd": home, "env": user_environment(home)}
    found = run(python, "-c", "import masp_cad.solver as s; print(s.__file__)", **options)
    assert Path(found.strip()).is_relative_to(place)
    plan_the_sample([program], home, home)
