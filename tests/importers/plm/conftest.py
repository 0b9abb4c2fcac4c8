import pytest

from masp_cad.importers.bom import read_bom
from masp_cad.model.line import BomSettings


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes as a BOM file."""
    path = tmp_path_factory.mktemp("plm") / "001.XML"

    def run(content, **settings):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_bom(path, BomSettings(**settings))

    return run
