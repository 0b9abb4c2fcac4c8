"""A problem validated, numbered and laid out in arrays, as the searches want it."""

from .arrays import Arrays, Flags, Floats, Ints, Lists, ints, to_arrays, to_lists
from .graph import describe_chain, ism_levels, precedence_graph, reachability
from .indexed import Indexed, Kit, Split, index_problem, merge_links, tool_key
from .validate import validate_options, validate_problem

__all__ = [
    "Arrays",
    "Flags",
    "Floats",
    "Indexed",
    "Ints",
    "Kit",
    "Lists",
    "Split",
    "describe_chain",
    "index_problem",
    "ints",
    "ism_levels",
    "merge_links",
    "precedence_graph",
    "reachability",
    "to_arrays",
    "to_lists",
    "tool_key",
    "validate_options",
    "validate_problem",
]
