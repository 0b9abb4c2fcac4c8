"""A plain check of a finished plan. It shares nothing with the searches and trusts no figure."""

from .plan import check_plan

__all__ = ["check_plan"]
