"""line.xlsx for the engineer, and a workbook for each station."""

from .line import line_workbook
from .station import station_workbook

__all__ = ["line_workbook", "station_workbook"]
