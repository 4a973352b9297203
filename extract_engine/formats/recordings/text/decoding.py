"""Bring text in any encoding, with any line ends, to UTF-8 with line feeds."""

import codecs
import io
import re
from collections.abc import Iterator

from charset_normalizer import from_bytes

from ....errors import InputError

# UTF-32's mark starts with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
OTHER_SCRIPTS = ["cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253"]
SAMPLE_BYTES = 65_536
BLOCK_BYTES = 2**22
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def to_utf8(data: bytes, encoding: str | None, warnings: list[str]) -> tuple[bytes, str]:
    """The text, and the encoding that it was in."""
    encoding = encoding or _marked_encoding(data)
    _refuse_binary(data, encoding)
    if encoding is None and (data.isascii() or _is_utf8(data)):
        encoding = "utf-8"
    else:
        if encoding is None:
            encoding = _likely_encoding(data)
            warnings.append(
                f"The file is not valid UTF-8 and was read as {encoding}. If its text looks "
                "wrong, save it as UTF-8."
            )
        try:
            data = _recoded(data, encoding)
        except UnicodeError as error:
            raise InputError(f"The file is not {encoding} text. Set another encoding.") from error
    # Loggers pad with NUL after a power cut, and DOS programs end a file with Ctrl-Z.
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding


def _blocks(data: bytes) -> Iterator[bytes]:
    """Decoded whole, text may take four times its size."""
    return (data[first : first + BLOCK_BYTES] for first in range(0, len(data), BLOCK_BYTES))


def _recoded(data: bytes, encoding: str) -> bytes:
    output = io.BytesIO()
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    for text in codecs.iterdecode(_blocks(data), encoding, errors):
        # A stray byte in UTF-8 was most likely typed on Windows.
        mended = re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"),
            text,
        )
        output.write(mended.encode(errors="replace"))
    return output.getvalue()


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit.
    head = data[:1024]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > 0.4 * len(head) and head[low::2].count(0) < 0.02 * len(head):
            return encoding
    return None


def _refuse_binary(data: bytes, encoding: str | None) -> None:
    head = data[:SAMPLE_BYTES].rstrip(b"\0")
    is_wide = encoding is not None and b"\0" in "a".encode(encoding)
    if not is_wide and len(_CONTROL.findall(head)) > 0.02 * len(head) + 1:
        raise InputError(
            "The file is neither text nor in a format that can be read. Save it as CSV, Excel, "
            "Parquet, NumPy, MATLAB, EDF, WAV or FLAC."
        )


def _is_utf8(data: bytes) -> bool:
    try:
        for _ in codecs.iterdecode(_blocks(data), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _likely_encoding(data: bytes) -> str:
    lines = [line for line in data[:SAMPLE_BYTES].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * broken and sample:
        return "utf-8"  # with a stray byte
    # Western text has lone accents and degree signs, on which a detector only guesses. Other
    # scripts have whole words beyond ASCII.
    if re.search(rb"[\x80-\xff]{4}", sample):
        match = from_bytes(sample, cp_isolation=OTHER_SCRIPTS).best()
        if match is not None:
            return match.encoding
    return "cp1252"
