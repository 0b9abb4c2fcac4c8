"""The work instructions as XML, and the plan as B2MML."""

from .b2mml import b2mml_xml
from .instructions import line_xml, station_xml

__all__ = ["b2mml_xml", "line_xml", "station_xml"]
