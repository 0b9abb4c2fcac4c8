"""Pages that need no network: index.html and the change report."""

from .change_report import ACTIONS, changes_html, changes_json, title
from .document import index_html

__all__ = ["ACTIONS", "changes_html", "changes_json", "index_html", "title"]
