"""Run a command until it ends or this process's standard input closes, as when its parent dies.

OCCT holds the interpreter's lock while it works, so the reading process cannot keep this watch
itself. Usage: python guard.py FOLDER COMMAND...; the folder is removed if the watch ends the work.
"""

import os
import shutil
import subprocess
import sys
import threading


def main(folder: str, command: list[str]) -> None:
    worker = subprocess.Popen(command, stdin=subprocess.DEVNULL, cwd=folder)
    abandoned = threading.Event()

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        abandoned.set()
        worker.kill()

    threading.Thread(target=watch, daemon=True).start()
    try:
        code = worker.wait()
    except KeyboardInterrupt:
        worker.kill()
        code = worker.wait()
    if abandoned.is_set():
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(0 if code == 0 else 128 - code if -128 < code < 0 else min(abs(code), 255))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
