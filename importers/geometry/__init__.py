"""Contacts, sweeps, joints and precedence."""
