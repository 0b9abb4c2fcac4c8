"""FreeCAD runs this at start-up. The addon's modules share its sys.path, hence their prefix."""

import masp_workbench

masp_workbench.register()
