"""A PDF for each station."""

from .station import setting_pdfs, station_pdf

__all__ = ["setting_pdfs", "station_pdf"]
