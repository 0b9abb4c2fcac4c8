"""Exports of one tree in each system's form. A node is (number, quantity, *children)."""

from itertools import count
from xml.sax.saxutils import quoteattr

NAMESPACE = "http://www.plmxml.org/Schemas/PLMXMLSchema"


def plmxml(body):
    return f'<PLMXML xmlns="{NAMESPACE}" schemaVersion="6" author="Someone">\n{body}</PLMXML>'


def numbers(node):
    return dict.fromkeys([node[0], *(number for child in node[2:] for number in numbers(child))])


def _records(tree, names):
    ids = {number: index for index, number in enumerate(numbers(tree))}
    return ids, "".join(
        f'<Product id="p{index}" productId={quoteattr(number)}/>\n'
        f'<ProductRevision id="r{index}" masterRef="#p{index}" revision="B" '
        f"name={quoteattr(names.get(number, ''))}/>\n"
        for number, index in ids.items()
    )


def _quantity(amount):
    return f'<UserData><UserValue title="Quantity" value="{amount}"/></UserData>'


def teamcenter(tree, names=None, links=("occurrenceRefs", "parentRef"), extra=""):
    ids, records = _records(tree, names or {})
    serial, occurrences = count(), []

    def add(node, parent):
        key = f"o{next(serial)}"
        below = " ".join(add(child, key) for child in node[2:])
        down = f' occurrenceRefs="{below}"' if below and "occurrenceRefs" in links else ""
        up = f' parentRef="#{parent}"' if parent and "parentRef" in links else ""
        occurrences.append(
            f'<Occurrence id="{key}" instancedRef="#r{ids[node[0]]}"{down}{up}>'
            f"{_quantity(node[1])}</Occurrence>\n"
        )
        return key

    view = (
        f'<ProductView id="v" rootRefs="{add(tree, None)}">\n{"".join(occurrences)}</ProductView>'
    )
    return plmxml(records + view + extra)


def instance_graph(tree, names=None):
    ids, records = _records(tree, names or {})
    serial, entries = count(), []

    def add(node):
        key = next(serial)
        below = " ".join(add(child) for child in node[2:])
        entries.append(
            f'<ProductInstance id="i{key}" partRef="#v{key}">{_quantity(node[1])}</ProductInstance>'
            f'<ProductRevisionView id="v{key}" revisionRef="#r{ids[node[0]]}" '
            f'instanceRefs="{below}"/>\n'
        )
        return f"i{key}"

    graph = f'<InstanceGraph id="g" rootRefs="{add(tree)}">{"".join(entries)}</InstanceGraph>'
    return plmxml(f"{records}<ProductDef>{graph}</ProductDef>")


def document(node, names=None, variables=""):
    number, quantity, *below = node
    name = quoteattr((names or {}).get(number, ""))
    return (
        f'<document id={quoteattr(number)} idattribute="Number">'
        f'<configuration name="Default" quantity="{quantity}">{variables}'
        f'<attribute name="Description" value={name}/><attribute name="Revision" value="B"/>'
        f"<references>{''.join(document(child, names, variables) for child in below)}</references>"
        "</configuration></document>\n"
    )


def vault(*documents):
    body = "".join(f"<transaction>{entry}</transaction>" for entry in documents)
    return f"<xml><transactions>{body}</transactions></xml>"


def solidworks(tree, names=None):
    return vault(document(tree, names))


FORMS = [teamcenter, instance_graph, solidworks]
TREE = ("A-1", "", ("S-1", "", ("007", ""), ("007", 3)), ("S-1", "", ("007", 4)), ("GLUE", "0,6"))
LINES = [("A-1", 1, 0), ("S-1", 2, 1), ("007", 4, 2), ("GLUE", 0.6, 1)]


def outline(bom):
    return [(line.part_number, line.quantity, line.level) for line in bom.lines]
