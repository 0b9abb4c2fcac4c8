"""Everything that turns a Plan into files."""
