"""A CadQuery assembly as an Assembly, without a STEP file. Importing this module loads CadQuery."""

from typing import Any

from cadquery.occ_impl.assembly import toCAF

from masp_cad.model.assembly import Assembly

from .document import assembly_from_document


def assembly_from_cadquery(assembly: Any, keep_brep: bool = False) -> Assembly:
    _, document = toCAF(assembly, True)
    return assembly_from_document(document, assembly.name, keep_brep)
