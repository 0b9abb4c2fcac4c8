"""What a user does after installing: get the sample, and run the command that it prints."""

import json
import os
import shlex
import subprocess
import urllib.request

CHINESE_NAME = "减速箱"


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, encoding="utf-8", check=False, **options
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def user_environment(home):
    """Nothing in it leads to the checkout or to another cache."""
    return {"PATH": os.environ["PATH"], "HOME": str(home), "LANG": "C.UTF-8"}


def plan_the_sample(program, folder, home):
    """Plan in every format. program: the words that start masp-cad."""
    options = {"cwd": folder, "env": user_environment(home)}
    name, *arguments = shlex.split(run(*program, "sample", **options).splitlines()[-1])
    assert name == "masp-cad"
    line, out = folder / "gearbox" / "line.toml", folder / "gearbox" / "out"
    line.write_text(line.read_text("utf-8").replace("Two-stage gearbox", CHINESE_NAME), "utf-8")
    run(*program, *arguments, "--iterations", 3, **options)

    plan = json.loads((out / "plan.json").read_text("utf-8"))
    assert len(plan["stations"]) == 4
    wanted = ["work-instructions.xml", "line.xlsx", "b2mml.xml", "index.html"]
    kinds = "xml", "xlsx", "pdf", "html"
    wanted += [f"stations/S{n}.{kind}" for n in range(1, 5) for kind in kinds]
    assert [name for name in wanted if not (out / name).stat().st_size] == []
    assert CHINESE_NAME in (out / "index.html").read_text("utf-8")
    assert b"NotoSansCJK" in (out / "stations" / "S1.pdf").read_bytes()
    return out


def edit_the_sample(program, out, **options):
    """Load the editor's page, and save a change. out: what `plan_the_sample` gave."""
    words = [program, "edit", out.parent / "gearbox.step", "--out", out, "--no-browser"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8", **options) as editor:
        try:
            url = editor.stdout.readline().strip()
            assert b"<script" in direct.open(url).read()
            version = json.load(direct.open(url + "state"))["version"]
            change = {"version": version, "change": {"type": "goal", "stations": 2}}
            state = json.load(direct.open(url + "change", json.dumps(change).encode()))
            assert len(state["stations"]) == 2
        finally:
            editor.kill()
