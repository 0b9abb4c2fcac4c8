"""Everything that turns users' files into a Problem."""
