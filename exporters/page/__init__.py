"""Pages that need no network: index.html, each station's page, and the change report."""

from .change_report import ACTIONS, changes_html, changes_json, title
from .document import index_html
from .filling import load_templates
from .tablet import tablet_html

__all__ = [
    "ACTIONS",
    "changes_html",
    "changes_json",
    "index_html",
    "load_templates",
    "tablet_html",
    "title",
]
