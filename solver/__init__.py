"""Sequencing and line balancing. No CAD, no files."""
