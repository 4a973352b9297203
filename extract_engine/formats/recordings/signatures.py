"""Tell a file's format from its first bytes."""

import re
from importlib.util import find_spec
from typing import NamedTuple

from ...errors import InputError
from .archives import ZIP_START, member_names

HEAD_BYTES = 4096


class Format(NamedTuple):
    title: str
    start: bytes  # a pattern
    library: str = ""  # that comes with the extra `formats`

    @property
    def is_installed(self) -> bool:
        return not self.library or find_spec(self.library) is not None

    def check_installed(self) -> None:
        if not self.is_installed:
            raise InputError(
                f"The file is {self.title}, whose reader is not installed. Install the extra "
                "'formats': in its folder, run pip install '.[formats]'"
            )


# Under the name of the module in `binary` that reads it.
FORMATS = {
    "parquet": Format("Parquet or Feather", rb"PAR1|ARROW1"),
    "npy": Format("NumPy", rb"\x93NUMPY"),
    "hdf5": Format("an HDF5 or MATLAB file", rb"\x89HDF\r\n|MATLAB 7\.3 MAT-file"),
    "matlab": Format(
        "a MATLAB file",
        rb"MATLAB \d\.\d MAT-file|[\0-\x34]\0{3}.{8}[\0\1]\0{3}[\2-\x40]\0{3}[A-Za-z]\w*\0",
    ),
    "edf": Format("EDF", rb"(0 {7}|\xffBIOSEMI).{160}\d\d.\d\d.\d\d\d\d.\d\d.\d\d"),
    "audio": Format("audio", rb"(RIFF|RIFX|RF64)....WAVE|fLaC|OggS|FORM....AIF"),
    "media": Format(
        "audio or video",
        rb"....ftyp|\x1a\x45\xdf\xa3|ID3[\2-\4]|\xff[\xe2\xe3\xf1-\xf3\xf9-\xfb]",
    ),
    "workbook": Format("a workbook", rb"\xd0\xcf\x11\xe0"),
    "xdf": Format("XDF", rb"XDF:", "pyxdf"),
    "tdms": Format("TDMS", rb"TDSm", "nptdms"),
    "c3d": Format("C3D", rb"\x02P.{513}[TUV]", "c3d"),
    "acq": Format(
        "an AcqKnowledge file", rb"..([\x1e-\xc8]\0{3}..\0\0|\0{3}[\x1e-\xc8]\0\0..)", "bioread"
    ),
    "wfdb": Format(
        "a WFDB record",
        rb"(#[^\n]*\n)*[\w.-]+ \d+[^\n]*\n(#[^\n]*\n)*\S+\.(dat|mat|d\d) \d{1,3}(?![\d.])",
        "wfdb",
    ),
}
_CSV = "Export it as CSV with"
_NOT_READ = {
    rb"MD\xfc\x03": ("an Axivity .cwa file", f"{_CSV} OmGui or actipy"),
    rb"Device Identity\s": ("a GENEActiv .bin file", f"{_CSV} GENEActiv's software or actipy"),
    rb"\*\* (CONVERTED FROM|DATE:).*EYELINK|SR_RESEARCH_": (
        "an EyeLink file",
        "Export a sample report with Data Viewer, or a CSV with pymovements",
    ),
    rb"[\x0c\x0e].{7}\.FIT": ("a Garmin FIT file", f"{_CSV} FitCSVTool or fitdecode"),
    rb"(\xef\xbb\xbf)?Brain ?Vision ": (
        "a BrainVision file",
        "Export it as EDF with Analyzer or MNE",
    ),
    rb"\0\0\0\x64\0\0\0\x1f": ("a FIF file", "Export it as EDF with MNE"),
    rb"ABF[ 2]\0": ("an Axon ABF file", f"{_CSV} Clampfit or pyabf"),
    rb"..\(C\) CED 87": ("a Spike2 file", "Export it as text or MATLAB with Spike2"),
    rb"MDF {5}\d": ("an ASAM MDF file", f"{_CSV} asammdf"),
    rb"#ROSBAG|\x89MCAP": ("a ROS bag", "Export one topic as CSV with PlotJuggler or rosbags"),
    rb"SQLite format 3": ("an SQLite database", "Export the table of samples as CSV"),
    rb"[\w-]+/\d+ \d+ [^\n]*\n[\w~-]+ \d+\s": ("a WFDB record in segments", "Open one segment"),
    rb"FEA1": ("a Feather file of version 1", "Save it as version 2, or as Parquet"),
    rb"\x80[\2-\5]": ("a Python pickle, which is not safe to open", "Save it as Parquet or .npz"),
}
_DOCUMENT = rb"(?i)\s*(%PDF|<\?xml|<!doctype|<html)"
_JSON = rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[\[{]|\[\s*-?\d[^\]]*(\]\s*)?\Z)'


def binary_format(data: bytes) -> str | None:
    """A key of FORMATS, or "zip"."""
    if data.startswith(ZIP_START):
        names = member_names(data)
        if any(re.fullmatch(r"xl/workbook\.\w+|content\.xml", name) for name in names):
            return "workbook"
        return "npy" if names and all(name.endswith(".npy") for name in names) else "zip"
    head = data[:HEAD_BYTES]
    return next((key for key, own in FORMATS.items() if re.match(own.start, head, re.S)), None)


def is_wfdb_annotations(data: bytes) -> bool:
    """They have no signature: words of a known code and a time, until a word of zeros."""
    at = 0
    while data.endswith(b"\0\0") and len(word := data[at : at + 2]) == 2 and any(word):
        if 49 < (code := word[1] >> 2) < 59:
            return False
        at += 2 + {59: 4, 63: word[0] + word[0] % 2}.get(code, 0)  # a long step, or a note
    is_text = not re.search(rb"[\0-\x08\x0e-\x19]", data[:at].rstrip(b"\0"))
    return not is_text and at % 2 == len(data) % 2 and 2 <= len(data) - at == data.count(0, at)


def is_json(data: bytes) -> bool:
    """A table may have a line of JSON above it."""
    has_rows = re.search(rb"\n-?\d", data[:HEAD_BYTES]) and data[-99:].rstrip()[-1:] not in b"]}"
    return re.match(_JSON, data[:HEAD_BYTES]) is not None and not has_rows


def refuse_by_name(data: bytes) -> None:
    head = data[:HEAD_BYTES]
    for start, (title, remedy) in _NOT_READ.items():
        if re.match(start, head, re.S):
            raise InputError(f"The file is {title}, and cannot be read here. {remedy}.")
    if data.startswith(ZIP_START) and {"log.bin", "activity.bin"} & set(member_names(data)):
        raise InputError(
            f"The file is an ActiGraph .gt3x file, and cannot be read here. {_CSV} ActiLife."
        )
    if re.match(_DOCUMENT, head) and not re.search(rb"\n-?\d", head):
        raise InputError("The file is a document, not a table of samples. Save it as CSV.")
