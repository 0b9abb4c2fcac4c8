"""Editors that a test starts on 127.0.0.1, in a thread or as the real command, and their client."""

import http.client
import json
import subprocess
import sys
import threading
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from masp_cad.editor.address import listen
from masp_cad.editor.job import Job
from masp_cad.editor.server import Server
from tests.waiting import PATIENCE

QUICK = {"iterations": 2, "particles": 4, "workers": 1, "stations": 2}
QUICK_FLAGS = [f"--{name}={value}" for name, value in QUICK.items()]


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, url):
        parts = urlsplit(url)
        self.url, self.port, self.root = url, parts.port, parts.path

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def ask(self, method, path, body=None, headers=None):
        """A path that starts with a slash goes as it is, without the token."""
        connection = self.connect()
        try:
            whole = path if path.startswith("/") else self.root + path
            connection.request(method, whole, body, headers or {})
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read())
        finally:
            connection.close()

    def get(self, path, **headers):
        return self.ask("GET", path, headers=headers)

    def post(self, path, content=None, **headers):
        return self.ask("POST", path, content and json.dumps(content), headers)

    def state(self):
        answer = self.get("state")
        assert answer.status == 200, answer.body
        return answer.json

    def change(self, version, **change):
        return self.post("change", {"version": version, "change": change})

    def upload(self, name, content):
        return self.ask("POST", f"upload?name={quote(name)}", content)

    def stage(self):
        return self.get("progress").json["stage"]


@contextmanager
def served(out, formats=None, options=QUICK, **named):
    address = listen()
    server = Server(Job(named, out, options, formats), address)
    thread = threading.Thread(target=server.run, args=[[address.listener]])
    thread.start()
    try:
        yield Client(address.url)
    finally:
        server.worker.close()
        server.should_exit = True
        thread.join()
        assert server.worker.has_ended(PATIENCE)


@contextmanager
def command(*arguments, **options):
    """The process of `masp-cad edit`, and a client of the address that it printed."""
    words = [sys.executable, "-m", "masp_cad", "edit", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(words, **pipes, **options) as process:
        try:
            url = process.stdout.readline().strip()
            assert url, process.stderr.read()
            yield process, Client(url)
        finally:
            process.kill()


def steps_of(state):
    return [step for station in state["stations"] for step in station["steps"]]
