from masp_cad.cli import terminal
from masp_cad.run import write_plan
from masp_cad.run.progress import with_time_left
from tests.exporters.pictures.test_drawing import PLATE, blocks
from tests.exporters.plans import plan_of, task


def told(*timed):
    heard, now = [], [0.0]
    tell = with_time_left(heard.append, lambda: now[0])
    for now[0], message in timed:
        tell(message)
    return heard


def test_the_time_left_follows_the_pace_of_the_count():
    heard = told((3, "Draw: 10 of 210 views"), (3.5, "Draw: 20 of 210 views"))
    assert heard == ["Draw: 10 of 210 views", "Draw: 20 of 210 views"]
    for seconds, left in ((2, "6 s"), (11, "35 s"), (60, "3 min")):
        heard = told((0, "Draw: 10 of 210 views"), (seconds, "Draw: 60 of 210 views"))
        assert heard[1] == f"Draw: 60 of 210 views, about {left} left"


def test_another_count_has_its_own_pace():
    messages = ["A: 1 of 9 views", "A: 2 of 9 files", "A: 1 of 9 files", "A: 9 of 9 files", "B"]
    assert told(*((10 * k, each) for k, each in enumerate(messages))) == messages


def test_a_log_gets_each_stage_and_a_count_now_and_then(capsys, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(terminal, "monotonic", lambda: now[0])
    with terminal.showing_progress() as progress:
        progress("Draw")
        for now[0] in range(1, 12):
            progress(f"Draw: {now[0]} of 12 views")
        progress("Write")
    lines = [line.partition(", about")[0] for line in capsys.readouterr().err.splitlines()]
    assert lines == ["Draw", "Draw: 5 of 12 views", "Draw: 10 of 12 views", "Write"]


def test_writing_counts_its_views_and_stations(tmp_path):
    heard, plan = [], plan_of([task("a")], [task("b")])
    assembly = blocks(a=PLATE, b=((40, 40, 5), (60, 60, 25)))
    write_plan(plan, tmp_path, ("xml",), assembly, progress=heard.append)
    assert "Writing the instructions: 1 of 2 views chosen" in heard
    assert heard[-1] == "Writing the instructions: 1 of 2 stations"
