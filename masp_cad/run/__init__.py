"""One run, from the user's files to the output folder. Start at `pipeline`."""

from .comparison import COMPARISON_TABLE, Comparison
from .inputs import CadInput, ProblemInput, Settings, as_file
from .pipeline import run_pipeline
from .progress import quiet
from .request import Request, make_request
from .writing import Output, choose_formats, write_plan

__all__ = [
    "COMPARISON_TABLE",
    "CadInput",
    "Comparison",
    "Output",
    "ProblemInput",
    "Request",
    "Settings",
    "as_file",
    "choose_formats",
    "make_request",
    "quiet",
    "run_pipeline",
    "write_plan",
]
