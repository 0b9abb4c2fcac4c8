"""From OCCT's XCAF document to meshes and placements. These modules load OCP."""
