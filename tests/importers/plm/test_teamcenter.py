import pytest

from masp_cad.model.errors import InputError
from tests.importers.plm.build import LINES, TREE, instance_graph, outline, plmxml, teamcenter


@pytest.mark.parametrize("link", ["occurrenceRefs", "parentRef"])
@pytest.mark.parametrize("root", ['rootRefs="o0"', 'primaryOccurrenceRef="o0"', ""])
def test_either_link_and_any_mark_of_the_root(read, link, root):
    assert outline(read(teamcenter(TREE, links=[link]).replace('rootRefs="o0"', root))) == LINES


def test_designs(read):
    text = teamcenter(TREE).replace("<Product ", "<Design ").replace("productId", "catalogueId")
    assert outline(read(text.replace("ProductRevision", "DesignRevision"))) == LINES


def test_occurrences_that_name_only_their_instances(read):
    view = (
        '<ProductView id="v" rootRefs="a"><Occurrence id="a" instancedRef="#v0">'
        '<Occurrence id="b" instanceRefs="#i0 #i1"/></Occurrence></ProductView></PLMXML>'
    )
    text = instance_graph(("A", "", ("B", 2), ("C", 1))).replace("</PLMXML>", view)
    assert outline(read(text)) == [("A", 1, 0), ("B", 2, 1)]


def test_people_and_unused_revisions_stay_out_and_files_are_named(read):
    extra = (
        '<Person id="x" lastName="Someone" name="Someone"/><User id="u" userId="Someone"/>'
        '<ProductRevision id="old" masterRef="#p0" revision="A" name="Unused"/>'
        r'<ExternalFile id="f" locationRef="C:\Users\Someone\a b.JT"/>'
        r'<ExternalFile id="g" locationRef="export\preview.qaf"/>'
    )
    owner = '<UserData><UserValue title="owning_user" value="Someone"/>'
    text = teamcenter(TREE, extra=extra).replace("<UserData>", owner)
    bom = read(text)
    assert (outline(bom), bom.revision, bom.geometry_files) == (LINES, "B", ("a b.JT",))
    assert "Someone" not in repr(bom)
    with pytest.raises(InputError, match="is a Person record") as caught:
        read(text.replace('instancedRef="#r2"', 'instancedRef="#x"'))
    assert "Someone" not in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            '"#r2"',
            '"#gone"',
            r"line \d+, Occurrence 'o2': instancedRef names '#gone', which is not",
        ),
        ('"#p1"', '"other.xml#p1"', "masterRef names 'other.xml#p1'"),
        ('"o2 o3"', '"o2 o3 o99"', "occurrenceRefs names 'o99'"),
        ('"o2 o3"', '"o2 o3 o0"', "contains itself"),
        ('"o2 o3"', '"o2 o3 p1"', "is a Product record"),
        ('id="p1"', 'id="p2"', "masterRef names"),
        ("</ProductView>", '<Occurrence id="z" instancedRef="#r1"/></ProductView>', "not linked"),
        ("</ProductView>", '<Occurrence id="z" parentRef="#z"/></ProductView>', "contains itself"),
        ('productId="GLUE"', "", "neither a number nor a name"),
    ],
)
def test_a_broken_structure(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(teamcenter(TREE).replace(old, new))


def test_no_structure(read):
    with pytest.raises(InputError, match="no product structure"):
        read(plmxml('<Product id="p" productId="1"/>'))


def test_a_small_file_cannot_unfold_without_end(read, monkeypatch):
    monkeypatch.setattr("masp_cad.importers.bom.export.MAX_LINES", 500)
    views = "".join(
        f'<ProductInstance id="i{side}{level}" partRef="#{side}{level}"/>'
        f'<ProductRevisionView id="{side}{level}" name="{side}{level}" '
        + (f'instanceRefs="ia{level + 1} ib{level + 1}"/>' if level < 60 else "/>")
        for level in range(61)
        for side in "ab"
    )
    with pytest.raises(InputError, match="limit of 500 lines"):
        read(plmxml(f'<InstanceGraph rootRefs="a0">{views}</InstanceGraph>'))
