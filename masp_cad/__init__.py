"""Assembly sequences, line balance and work instructions from CAD."""
