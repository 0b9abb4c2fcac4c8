"""A PDF for each station."""

from .station import station_pdf

__all__ = ["station_pdf"]
