"""Balancing where there is nothing but times and precedence: the classic SALBP."""

from .search import Balance, balance

__all__ = ["Balance", "balance"]
