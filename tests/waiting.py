"""Wait for a state that lasts. A passing one can be missed, so `Stall` makes it last."""

import os
import time

PATIENCE = 300  # seconds; a first run compiles, and only a test that fails waits so long

_SITECUSTOMIZE = """
import fnmatch, os, sys, time

def hook(event, given):
    if event == {event!r} and any(fnmatch.fnmatch(str(each), {pattern!r}) for each in given[:2]):
        os.makedirs({reached!r}, exist_ok=True)
        deadline = time.monotonic() + {seconds}
        while os.path.exists(__file__) and time.monotonic() < deadline:
            time.sleep(0.02)

sys.addaudithook(hook)
"""


def until(condition):
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


class Stall:
    """Python processes with `folder` on their path stand still at an audit event, until released.

    By default that is the start of reading a STEP file that is not in the cache.
    """

    def __init__(self, folder, event="import", pattern="OCP*"):
        self.folder, self._file = folder, folder / "sitecustomize.py"
        self._reached = folder / "reached"
        folder.mkdir()
        code = _SITECUSTOMIZE.format(
            event=event, pattern=pattern, reached=str(self._reached), seconds=2 * PATIENCE
        )
        self._file.write_text(code, encoding="utf-8")

    @property
    def variables(self):
        """For a command's environment: the path, and an empty cache."""
        path = filter(None, [str(self.folder), os.environ.get("PYTHONPATH")])
        return {"PYTHONPATH": os.pathsep.join(path), "MASP_CAD_CACHE": str(self.folder / "cache")}

    def is_reached(self):
        return self._reached.exists()

    def release(self):
        self._file.unlink(missing_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.release()
