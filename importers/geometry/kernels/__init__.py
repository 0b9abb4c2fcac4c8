"""The compiled loops: bounding-volume hierarchies (BVH), sweeps, contacts and rays."""
