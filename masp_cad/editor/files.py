"""The only files that are served: the page's own, and the outputs that were published."""

from functools import cache
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse

from masp_cad.exporters import page
from masp_cad.exporters.folder import Manifest

STATIC = Path(__file__).with_name("static")
# Not `mimetypes`: on Windows it asks the registry, where .js is often plain text.
SHOWN = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".pdf": "application/pdf",
}
# Anyone who can write to the output folder could put a script there. It gets an origin of its
# own, and can fetch nothing. Our pages narrow this further, to their one script.
OUTPUT_POLICY = (
    "sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)


def page_file(name: str) -> FileResponse:
    path = _page_files().get(name.removeprefix("static/") or "index.html")
    if path is None:
        raise HTTPException(404, "There is no such file.")
    return FileResponse(path, media_type=SHOWN[path.suffix])


def output_file(folder: Path, name: str) -> FileResponse:
    """Only what the folder's manifest lists, and no link that leads out of the folder."""
    name = name or "index.html"
    path = folder / name
    listed = name in Manifest.read(folder).files
    if not (listed and path.is_file() and path.resolve().is_relative_to(folder.resolve())):
        raise HTTPException(404, "No such file has been published.")
    if path.suffix not in SHOWN:
        return FileResponse(path, media_type="application/octet-stream", filename=path.name)
    # A browser's PDF viewer does not start in a sandbox.
    policy = "frame-ancestors 'none'" if path.suffix == ".pdf" else OUTPUT_POLICY
    headers = {"Content-Security-Policy": policy}
    return FileResponse(path, headers=headers, media_type=SHOWN[path.suffix])


@cache
def _page_files() -> dict[str, Path]:
    own = {p.relative_to(STATIC).as_posix(): p for p in STATIC.rglob("*") if p.suffix in SHOWN}
    return {"viewer.js": Path(page.__file__).with_name("viewer.js")} | own
