"""Kills and full disks leave no partial or lost output, and the next pass finishes the work."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.sync.inboxes import QUICK, plan_in, published, put, stack, start
from tests.waiting import PATIENCE, Stall, until

# Runs sync, and kills it just before its n-th change to the output folder or the ledger. To keep
# this quick, a worker's result is taken from an earlier run.
KILLER = """
import os, shutil, signal, sys
from masp_cad.cli import main
from masp_cad.sync import ledger, workers

left, out, result = int(sys.argv.pop(1)), sys.argv[-1], sys.argv.pop(1)
workers.LocalWorkers.run = lambda _, task: shutil.copytree(result, task.folder / "out")

def count():
    global left
    left -= 1
    if not left:
        os.kill(os.getpid(), signal.SIGKILL)

def hook(event, given):
    writes = event == "open" and isinstance(given[2], int) and given[2] & os.O_CREAT
    shown = writes and ".masp-cad/" not in str(given[0]) and out in str(given[0])
    if event == "os.rename" or shown:
        count()

record = ledger.Ledger.record
ledger.Ledger.record = lambda *given: (count(), record(*given), count())
sys.addaudithook(hook)
main()
"""


def test_a_kill_before_each_step_of_publishing(masp, tmp_path):
    inbox, first, second = (
        put(tmp_path / "in", {"a_revA.step": stack(3)}),
        tmp_path / "1",
        tmp_path / "2",
    )
    assert masp("sync", inbox, "--out", first, *QUICK).returncode == 0
    put(inbox, {"a_revA.step": stack(4)})
    shutil.copytree(first, second)
    assert masp("sync", inbox, "--out", second, *QUICK).returncode == 0

    def run(point, out):
        flags = point, second / "a" / "A", "sync", inbox, *QUICK, "--out", out
        return subprocess.run([sys.executable, "-c", KILLER, *map(str, flags)], capture_output=True)

    for point in range(1, 30):
        out = shutil.copytree(first, tmp_path / f"killed-{point}")
        done = run(point, out)
        assert 4 in [len(plan_in(out / result)["parts"]) for result in published(out)]
        assert run(0, out).returncode == 0
        assert published(out) == ["a/A", "a/A.earlier-1"]
        assert len(plan_in(out / "a" / "A")["parts"]) == 5
        assert not (out / ".masp-cad" / "work").exists()
        if done.returncode != -signal.SIGKILL:
            break
    assert point > 6


@pytest.mark.long
def test_kills_while_the_workers_are_busy(masp, tmp_path):
    inbox = put(tmp_path / "in", {f"p{k}.step": stack(k) + b" " for k in (2, 6)})
    out = tmp_path / "out"
    moments = {
        "reading": ("import", "OCP*"),
        "writing": ("open", "*/work/*/out-*"),
        "finishing": ("os.rename", "*/work/*/out-*/plan.json"),
    }
    for name, moment in moments.items():
        with Stall(tmp_path / name, *moment) as stall:
            own = {"env": os.environ | stall.variables, "start_new_session": True}
            with start(inbox, "--out", out, *QUICK, "--jobs", 1, **own) as run:
                try:
                    until(lambda: stall.is_reached() or run.poll() is not None)
                    assert stall.is_reached(), name
                finally:
                    os.killpg(run.pid, signal.SIGKILL)
        published(out)
    assert masp("sync", inbox, "--out", out, *QUICK).returncode == 0
    assert published(out) == ["p2/no-revision", "p6/no-revision"]


@pytest.mark.long
def test_a_full_disk(masp, tmp_path):
    inbox, out = put(tmp_path / "in", {"a.step": stack(3)}), tmp_path / "out"
    out.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", out], capture_output=True
    ).returncode:
        pytest.skip("a small disk cannot be mounted here")
    try:
        assert masp("sync", inbox, "--out", out, *QUICK).returncode == 0
        put(inbox, {"a.step": stack(4)})
        for spare in (0, 20_000, len(stack(4)) + 12_000):
            (out / ".filler").unlink(missing_ok=True)
            (out / ".filler").write_bytes(bytes(max(0, shutil.disk_usage(out).free - spare)))
            done = masp("sync", inbox, "--out", out, *QUICK)
            assert done.returncode in (1, 2) and "Traceback" not in done.stderr, done.stderr
            assert published(out) == ["a/no-revision"]
        (out / ".filler").unlink()
        assert masp("sync", inbox, "--out", out, *QUICK).returncode == 0
        assert published(out) == ["a/no-revision", "a/no-revision.earlier-1"]
    finally:
        subprocess.run(["umount", "--lazy", out], check=True)


@pytest.mark.long
def test_dask_gives_the_local_plans_even_if_a_worker_is_killed(masp, tmp_path, stall):
    from distributed import Client

    inbox = put(tmp_path / "in", {f"d{k}.step": stack(k) + b"  " for k in (2, 3, 4)})
    record = tmp_path / "scheduler.json"
    with ExitStack() as running:

        def dask(*arguments, **variables):
            local = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local],
                cwd=tmp_path,
                env=os.environ | variables,
                stderr=subprocess.DEVNULL,
            )
            running.callback(process.wait)
            running.callback(process.kill)
            return process

        dask("scheduler", "--port", "0", "--scheduler-file", record)
        until(lambda: record.exists() and record.read_text().endswith("}"))
        address = json.loads(record.read_text())["address"]
        worker = ("worker", address, "--nthreads", "1", "--no-nanny")
        doomed = dask(*worker, **stall.variables)
        client = running.enter_context(Client(address, timeout=PATIENCE, set_as_default=False))
        client.wait_for_workers(1, timeout=PATIENCE)
        with start(inbox, "--out", tmp_path / "dask", *QUICK, "--scheduler", address) as run:
            until(lambda: stall.is_reached() or run.poll() is not None)
            assert stall.is_reached()
            dask(*worker)
            client.wait_for_workers(2, timeout=PATIENCE)
            doomed.kill()
            log = run.communicate(timeout=PATIENCE)[1]
        assert run.returncode == 0, log
    assert masp("sync", inbox, "--out", tmp_path / "local", *QUICK).returncode == 0
    assert len(published(tmp_path / "dask")) == 3
    for result in published(tmp_path / "local"):
        local, remote = (
            plan_in(tmp_path / side / result) | {"timings": 0} for side in ("local", "dask")
        )
        assert local == remote
