"""Write XML that any parser accepts."""

import re
from xml.etree import ElementTree

# XML 1.0 has no way to write these, not even escaped.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_xml_text(text: str) -> str:
    return _FORBIDDEN.sub("\ufffd", text)


def xml_bytes(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    return (as_xml_text(ElementTree.tostring(root, encoding="unicode")) + "\n").encode()
