"""The operators' language: catalogues of whole sentences, and how numbers and lists are written."""

from .catalogue import ENGLISH, Language, language_of

__all__ = ["ENGLISH", "Language", "language_of"]
