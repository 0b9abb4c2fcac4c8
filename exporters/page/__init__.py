"""index.html: the whole plan in one file that needs no network."""

from .document import index_html

__all__ = ["index_html"]
