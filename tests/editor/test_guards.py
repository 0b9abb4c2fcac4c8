"""Who may ask, and which files they get."""

import json

import pytest

from masp_cad.editor.address import listen
from masp_cad.exporters.folder import publish
from masp_cad.exporters.folder.manifest import MANIFEST
from tests.editor.serving import served

READ = ["", "viewer.js", "state", "model", "progress", "places?task=a", "outputs", "out/index.html"]
WRITE = ["change", "undo", "redo", "publish", "open", "cancel", "upload?name=a.csv"]
REQUESTS = [*(("GET", path) for path in READ), *(("POST", path) for path in WRITE)]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("guards") / "out"
    names = ["index.html", "stations/Prüfung 1.pdf", "line.xlsx", "linked.html"]
    publish([(name, name.encode()) for name in names], out, "")
    for folder in (out, out.parent):
        (folder / "private.txt").write_text("private")
    manifest = json.loads((out / MANIFEST).read_text())
    manifest["files"] |= {"../private.txt": [], str(out.parent / "private.txt"): []}
    (out / MANIFEST).write_text(json.dumps(manifest))
    return out


@pytest.fixture(scope="module")
def editor(out):
    with served(out) as client:
        yield client


def test_it_listens_on_loopback_with_a_new_token_each_time():
    first, second = listen(), listen()
    with first.listener, second.listener:
        assert first.listener.getsockname()[0] == "127.0.0.1"
    assert first.token != second.token
    assert len(first.token) >= 32


@pytest.mark.parametrize(("method", "path"), REQUESTS)
def test_everything_needs_the_token(editor, method, path):
    token = editor.root.strip("/")
    for wrong in ("/", f"/{token[:-1]}/", f"/{token}x/", f"/{token.swapcase()}/", "/%C3%A4%FF/"):
        answer = editor.ask(method, wrong + path)
        assert answer.status == 403
        assert token.encode() not in answer.body


@pytest.mark.parametrize(("method", "path"), REQUESTS)
def test_another_host_or_origin_is_refused(editor, out, method, path):
    port = editor.port
    hosts = [f"editor.example:{port}", f"127.0.0.1.example:{port}", f"127.0.0.1:{port + 1}", ""]
    origins = ["http://editor.example", "null", f"http://127.0.0.1:{port + 1}", ""]
    for header in [*({"Host": h} for h in hosts), *({"Origin": o} for o in origins)]:
        assert editor.ask(method, path, headers=header).status == 403
    assert not (out / "inputs").exists()


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_page_is_answered(editor, name):
    host = f"{name}:{editor.port}"
    assert editor.post("cancel", Host=host, Origin=f"http://{host}").json == {"cancelled": False}


def test_an_address_that_lost_its_last_slash_still_leads_to_the_page(editor):
    assert editor.get(editor.root[:-1]).headers["Location"] == editor.root


@pytest.mark.parametrize("path", ["", "state", "absent", "/"])
def test_every_answer_forbids_inline_and_foreign_content(editor, path):
    headers = editor.get(path).headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Referrer-Policy"] == "same-origin"
    assert "Access-Control-Allow-Origin" not in headers


def test_the_page_and_the_shared_viewer_are_served(editor):
    assert editor.get("").headers.get_content_type() == "text/html"
    assert editor.get("viewer.js").headers.get_content_type() == "text/javascript"


def test_published_files_are_served(editor):
    page = editor.get("out/")
    assert page.body == b"index.html"
    assert page.headers["Content-Security-Policy"].startswith("sandbox ")
    assert "allow-same-origin" not in page.headers["Content-Security-Policy"]
    pdf = editor.get("out/stations/Pr%C3%BCfung%201.pdf")
    assert pdf.headers.get_content_type() == "application/pdf"
    assert editor.get("out/line.xlsx").headers["Content-Disposition"].startswith("attachment")
    assert len(editor.get("outputs").json["files"]) == 4


@pytest.mark.parametrize(
    "path",
    [
        "out/private.txt",
        "out/../private.txt",
        "out/%2e%2e%2fprivate.txt",
        "out/..%5Cprivate.txt",
        "out/{outside}",
        f"out/{MANIFEST}",
        "out/index.html%00",
        "out/" + "a" * 5000,
        "out/stations",
        "static/../routes.py",
        "static/{outside}",
        "routes.py",
    ],
    ids=lambda path: path[:30],
)
def test_no_other_file_is_served(editor, out, path):
    assert editor.get(path.format(outside=(out.parent / "private.txt").as_posix())).status == 404


def test_a_link_out_of_the_folder_is_not_followed(editor, out):
    (out / "linked.html").unlink()
    (out / "linked.html").symlink_to(out.parent / "private.txt")
    assert editor.get("out/linked.html").status == 404
