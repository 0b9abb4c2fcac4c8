"""Join the geometry, the BOM and line.toml into one Problem."""
