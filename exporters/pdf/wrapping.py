"""A PNG as a PDF of one page.

Typst unpacks a PNG and packs it again, three times as large, but copies a PDF's streams as they
are. PDF can read a PNG's packed rows, so they need only a wrapper.
"""

import struct

_CHANNELS = {0: 1, 2: 3, 3: 1}  # of grey, colour and palette files


def wrapped(png: bytes) -> bytes | None:
    """None for a transparent or interlaced picture, whose rows PDF cannot read."""
    width, height, bits, kind, _, _, interlaced = struct.unpack(">IIBBBBB", png[16:29])
    chunks = _chunks(png)
    if kind not in _CHANNELS or interlaced or b"tRNS" in chunks:
        return None
    space = "/DeviceGray" if kind == 0 else "/DeviceRGB"
    if kind == 3:
        space = f"[/Indexed/DeviceRGB {len(chunks[b'PLTE']) // 3 - 1}<{chunks[b'PLTE'].hex()}>]"
    image = (
        f"/Type/XObject/Subtype/Image/Width {width}/Height {height}/ColorSpace{space}"
        f"/BitsPerComponent {bits}/Filter/FlateDecode/DecodeParms<</Predictor 15"
        f"/Colors {_CHANNELS[kind]}/BitsPerComponent {bits}/Columns {width}>>"
    )
    page = f"/MediaBox[0 0 {width} {height}]/Resources<</XObject<</I 5 0 R>>>>/Contents 4 0 R"
    return _file(
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R{page}>>".encode(),
        _stream("", f"{width} 0 0 {height} 0 0 cm/I Do".encode()),
        _stream(image, chunks[b"IDAT"]),
    )


def _chunks(png: bytes) -> dict[bytes, bytes]:
    pieces: dict[bytes, list[bytes]] = {}
    at = 8
    while at < len(png):
        length, name = struct.unpack_from(">I4s", png, at)
        pieces.setdefault(name, []).append(png[at + 8 : at + 8 + length])
        at += 12 + length
    return {name: b"".join(each) for name, each in pieces.items()}


def _stream(entries: str, content: bytes) -> bytes:
    return b"<<%b/Length %d>>stream\n%b\nendstream" % (entries.encode(), len(content), content)


def _file(*objects: bytes) -> bytes:
    """The first object is the catalogue."""
    body, table = b"%PDF-1.4\n", b"0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    count = len(objects) + 1
    end = b"trailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (count, len(body))
    return b"%bxref\n0 %d\n%b%b" % (body, count, table, end)
