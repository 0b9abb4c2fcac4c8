"""STEP files as text: finding, checking and staging them, without OCCT."""
