"""Debian's Firefox, by its own Marionette protocol. Playwright drives only a build of its own."""

import json
import os
import socket
import subprocess
from contextlib import contextmanager

from tests.programs import find_program
from tests.waiting import PATIENCE, until

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's key for a reference
ENTER = "\ue007"
PREFERENCES = {
    "marionette.port": 0,  # any that is free
    "network.dns.disabled": True,  # so that it reaches only the test's server
    "webgl.force-enabled": True,
}
# Mesa draws WebGL without a display.
VARIABLES = {
    "EGL_PLATFORM": "surfaceless",
    "MOZ_WEBGL_FORCE_EGL": "1",
    "LIBGL_ALWAYS_SOFTWARE": "1",
}


class Firefox:
    def __init__(self, stream):
        self._stream, self._asked = stream, 0
        self._receive()  # its greeting
        self.ask("NewSession")
        self.ask("SetWindowRect", width=1366, height=800)

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def ask(self, command, **parameters):
        self._asked += 1
        message = json.dumps([0, self._asked, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        *_, error, result = self._receive()
        assert error is None, error
        return result.get("value", result) if isinstance(result, dict) else result

    def open(self, url):
        self.ask("Navigate", url=url)

    def evaluate(self, expression):
        return self.ask("ExecuteScript", script=f"return {expression}", args=[])

    def find(self, selector):
        """It waits for the element."""
        until(lambda: self.count(selector))
        return self.ask("FindElement", using="css selector", value=selector)

    def count(self, selector):
        return len(self.ask("FindElements", using="css selector", value=selector))

    def text(self, selector):
        return self.ask("GetElementText", id=self.find(selector)[ELEMENT])

    def click(self, selector):
        self.ask("ElementClick", id=self.find(selector)[ELEMENT])

    def type(self, selector, text):
        """In place of what the field holds."""
        self.evaluate(f"document.querySelector({json.dumps(selector)}).select()")
        self.ask("ElementSendKeys", id=self.find(selector)[ELEMENT], text=text)

    def mouse(self, *actions):
        """Each is "down", "up", or a selector and the pixels from its middle."""
        steps = [
            {"type": f"pointer{each.title()}", "button": 0}
            if isinstance(each, str)
            else {"type": "pointerMove", "origin": self.find(each[0]), "x": each[1], "y": each[2]}
            for each in actions
        ]
        self.ask("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])


@contextmanager
def firefox(profile):
    program = find_program("firefox-esr")
    profile.mkdir()
    lines = (f'user_pref("{key}", {json.dumps(value)});\n' for key, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    words = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(words, env=os.environ | VARIABLES, **quiet) as process:
        try:
            told = profile / "MarionetteActivePort"
            until(lambda: process.poll() is not None or (told.exists() and told.read_text()))
            address = "127.0.0.1", int(told.read_text())
            with (
                socket.create_connection(address, PATIENCE) as line,
                line.makefile("rwb") as stream,
            ):
                yield Firefox(stream)
        finally:
            process.terminate()
