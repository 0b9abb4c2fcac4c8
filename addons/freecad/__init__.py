"""The FreeCAD workbench, shipped as data for `masp-cad install-freecad` to copy."""
