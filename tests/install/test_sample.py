"""The `sample` command."""

import shlex

import pytest


def names(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in files if path.suffix not in {".py", ".pyc"}}


@pytest.mark.parametrize("name", ["gearbox", "vehicle", "paper", "inbox"])
def test_a_sample_is_copied_whole_and_the_command_names_its_files(masp, samples, tmp_path, name):
    done = masp("sample", name, cwd=tmp_path)
    assert names(tmp_path / name) == names(samples / name)
    assert not list(tmp_path.rglob("*.py"))
    _, _, *arguments = shlex.split(done.stdout.splitlines()[-1])
    inputs = [word for word in arguments[: arguments.index("--out")] if not word.startswith("--")]
    assert inputs
    assert all((tmp_path / word).exists() for word in inputs)


def test_the_command_runs_as_printed_whatever_the_folder_is_called(masp, tmp_path):
    folder = "-Jo's $HOME 车"
    done = masp("sample", "paper", "--", folder, cwd=tmp_path)
    _, *arguments = shlex.split(done.stdout.splitlines()[-1])
    assert masp(*arguments, "--iterations", 1, "--formats", "json", cwd=tmp_path).returncode == 0
    assert (tmp_path / folder / "out" / "plan.json").is_file()


@pytest.mark.parametrize("mine", ["line.toml", "idler"])
def test_nothing_is_written_where_a_file_is_in_the_way(masp, tmp_path, mine):
    (tmp_path / mine).write_text("mine", "utf-8")
    done = masp("sample", "inbox", tmp_path)
    assert done.returncode == 2
    assert f"{mine}: already exists" in done.stderr
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["mine"]
