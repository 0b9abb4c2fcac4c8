"""Documents for the scripts that run inside FreeCAD, and a record of a document's state."""

import Draft
import FreeCAD
import Part
from FreeCAD import Placement, Rotation, Vector


def at(x, y, z, turn=0):
    return Placement(Vector(x, y, z), Rotation(Vector(0, 0, 1), turn))


def add(document, kind, label, **properties):
    item = document.addObject(kind, "Item")
    item.Label = label
    for name, value in properties.items():
        setattr(item, name, value)
    return item


def library(folder):
    """Another file, for links that cross documents."""
    document = FreeCAD.newDocument("Library")
    block = add(document, "Part::Box", "Block 10", Length=10, Width=10, Height=10)
    document.recompute()
    document.saveAs(str(folder / "library.FCStd"))
    return block


def fixture(folder):
    """A plate that carries every kind of part, link and container."""
    block = library(folder)
    document = FreeCAD.newDocument("Fixture")
    document.UndoMode = 1
    document.saveAs(str(folder / "fixture.FCStd"))

    body = add(document, "PartDesign::Body", "Grundplatte 'ä' \\ 板", Placement=at(0, 0, -10))
    for height in (5, 10):
        feature = body.newObject("PartDesign::AdditiveBox", "Pad")
        feature.Length, feature.Width, feature.Height = 300, 200, height
    body.newObject("PartDesign::Plane", "Datum")

    pin = add(document, "Part::Cylinder", "Pin 4x20", Radius=2, Height=20, Placement=at(9, 9, 99))
    pin.Visibility = False
    add(document, "App::Link", "One pin", LinkedObject=pin, Placement=at(10, 10, 0))
    add(document, "App::Link", "Big pin", LinkedObject=pin, Placement=at(30, 10, 0), Scale=2)
    for y, expanded in ((40, True), (60, False)):
        row = add(document, "App::Link", f"Row at {y}", LinkedObject=pin, Placement=at(10, y, 0))
        row.ShowElement = expanded
        row.ElementCount = 3
        places = [at(20 * index, 0, 0) for index in range(3)]
        if expanded:
            for element, place in zip(row.ElementList, places, strict=False):
                element.Placement = place
        else:
            row.PlacementList = places
        row.setElementVisible("1", False)

    washer = add(document, "Part::Cylinder", "Washer", Height=2, Placement=at(10, 150, 0))
    washer.Visibility = False
    Draft.make_ortho_array(washer, v_x=Vector(20, 0, 0), n_x=2, n_y=1, n_z=1, use_link=True)

    clamp = add(document, "App::Part", "Clamp", Placement=at(100, 100, 0))
    foot = add(document, "Part::Box", "Foot", Length=30, Width=10, Height=5)
    post = add(document, "App::Link", "Post", LinkedObject=pin, Placement=at(5, 5, 5))
    spare = add(document, "Part::Box", "Hidden", Visibility=False)
    drawer = add(document, "App::DocumentObjectGroup", "Drawer")
    clamp.addObjects([foot, spare, drawer])
    drawer.addObject(post)
    add(document, "App::Link", "Second clamp", LinkedObject=clamp, Placement=at(200, 100, 0, 90))

    add(document, "App::Link", "Far block", LinkedObject=block, Placement=at(250, 10, 0))
    add(document, "Part::Box", "Block 10", Length=10, Width=10, Height=5, Placement=at(270, 10, 0))
    add(document, "Part::Feature", "Guide", Shape=Part.makeLine((0, 0, 0), (0, 0, 500)))
    add(document, "Mesh::Cube", "Scan")
    document.recompute()
    document.openTransaction("Edit")
    foot.Label2 = "edited"
    document.commitTransaction()
    document.recompute()
    return document


def loose_bodies():
    """One object with two solids, for `split` in line.toml."""
    document = FreeCAD.newDocument("Loose")
    solids = [Part.makeBox(20, 20, 5), Part.makeBox(5, 5, 5, Vector(0, 0, 5))]
    add(document, "Part::Feature", "Stack", Shape=Part.makeCompound(solids), Placement=at(7, 0, 0))
    document.recompute()
    return document


def assembly_links():
    """Three uses of one hinge, of which the last is flexed.

    Each is built as FreeCAD 1.0 builds an Assembly::AssemblyLink, which older versions lack.
    """
    document = FreeCAD.newDocument("Door")
    hinge = add(document, "App::Part", "Hinge", Visibility=False)
    leaf = add(document, "Part::Box", "Leaf", Height=2)
    knuckle = add(document, "Part::Box", "Knuckle", Height=4, Placement=at(0, 0, 2))
    hinge.addObjects([leaf, knuckle])
    original = hinge
    for number, flexed in enumerate((0, 0, 3)):
        use = add(document, "App::Part", f"Hinge00{number + 1}", Placement=at(10 * number, 0, 0))
        use.addProperty("App::PropertyXLink", "LinkedObject")
        use.LinkedObject = original
        for member, place in ((leaf, at(0, 0, 0)), (knuckle, at(0, flexed, 2))):
            use.addObject(add(document, "App::Link", "Use", LinkedObject=member, Placement=place))
        original = use
    document.recompute()
    return document


def state(document):
    """All that a user could notice of a change."""
    found = {
        "objects": [(item.Name, item.Content, item.State) for item in document.Objects],
        "undo": (document.UndoNames, document.RedoNames),
        "open": sorted(FreeCAD.listDocuments()),
        "active": FreeCAD.ActiveDocument.Name,
    }
    if FreeCAD.GuiUp:
        import FreeCADGui

        shown = FreeCADGui.getDocument(document.Name)
        found["looks"] = [item.ViewObject.Content for item in document.Objects]
        found["modified"] = shown.Modified
        found["view"] = FreeCADGui.ActiveDocument.Document.Name
    return found
