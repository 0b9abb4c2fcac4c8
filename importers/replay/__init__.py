"""Replay moves against the exact B-rep. This shares no code with the sweeps."""
