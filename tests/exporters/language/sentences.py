"""Find every sentence that the source asks a catalogue for."""

import ast
import re
from pathlib import Path

EXPORTERS = Path(__file__).resolve().parents[3] / "exporters"


def sentences():
    """Each English text -> its plural, or None."""
    found = {}
    for file in sorted(EXPORTERS.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "attr", getattr(node.func, "id", ""))
                texts = [a.value for a in node.args if isinstance(getattr(a, "value", 0), str)]
                if name in ("say", "marked") and texts:
                    found[texts[0]] = None
                elif name == "count" and len(texts) == 2:
                    found[texts[0]] = texts[1]
    for file in sorted(EXPORTERS.rglob("*.j2")):
        found |= dict.fromkeys(re.findall(r'\bsay\("([^"]+)"', file.read_text("utf-8")))
    return found
