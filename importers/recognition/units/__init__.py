"""What arrives as one piece: candidates are proposed, and one weighing of evidence judges each."""

from .findings import unit_findings
from .interlocking import is_interlocked
from .judgement import Verdict, judge, reconsidered
from .merging import Unit, merged

__all__ = ["Unit", "Verdict", "is_interlocked", "judge", "merged", "reconsidered", "unit_findings"]
