"""The operators' language: catalogues of whole sentences, and how numbers and lists are written."""

from .catalogue import ENGLISH, Language, filled, language_of, marked
from .template import catalogue_text

__all__ = ["ENGLISH", "Language", "catalogue_text", "filled", "language_of", "marked"]
