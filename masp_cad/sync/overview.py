"""DIR/index.html: every product with its current revision, and the jobs that failed."""

import logging
from collections.abc import Collection
from pathlib import Path

from jinja2 import Environment

from masp_cad.exporters.text import printable

from .ledger import Run, storable
from .published import name_current, replace_file, results_in

TEMPLATE = Path(__file__).with_name("overview.html.j2")
OURS = b'<meta name="generator" content="masp-cad sync">'

log = logging.getLogger(__name__)


def write_overview(out: Path, latest: dict[str, Run], present: Collection[str]) -> None:
    """Also names each product's current revision. `present`: the jobs now in the inbox."""
    runs = {run.result: run for run in sorted(latest.values(), key=lambda run: run.finished)}
    products = []
    for name in sorted({result.partition("/")[0] for result in runs if result}, key=str.casefold):
        if current := name_current(out / name):
            pages = [each for each in ("index.html", "plan.json") if (current / each).is_file()]
            products.append(
                {
                    "name": name,
                    "current": current.name,
                    "page": pages[0],
                    "run": runs.get(f"{name}/{current.name}"),
                    "changes": (current / "changes.html").is_file(),
                    "earlier": [result.name for result in results_in(out / name)[-2::-1]],
                }
            )
    keys = set(map(storable, present))
    failed = [run for run in latest.values() if run.status != "published" and run.job in keys]
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string(TEMPLATE.read_text(encoding="utf-8"))
    path = out / "index.html"
    if path.exists() and OURS not in path.read_bytes():
        log.warning("%s was not written by sync, so the list of products is not written", path)
    else:
        replace_file(path, printable(page.render(products=products, failed=failed)).encode())
