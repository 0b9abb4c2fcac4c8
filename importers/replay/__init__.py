"""Replay moves against the exact B-rep. This shares no code with the sweeps."""

from .plan import replay_assembly

__all__ = ["replay_assembly"]
