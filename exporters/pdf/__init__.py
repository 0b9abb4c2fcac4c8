"""A PDF for each station."""

from .station import station_pdf, station_pdfs

__all__ = ["station_pdf", "station_pdfs"]
