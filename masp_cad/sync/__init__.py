"""Unattended planning of the exports that land in a folder."""
