"""Every subcommand's arguments. Nothing here may import NumPy, so that help comes at once."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..formats.labels.catalogue import EXPORT_FORMATS
from ..formats.recordings.options import CHOICES, OPTION_HELP, ReadOptions
from .console import flag
from .ranges import parse_band, parse_epoch, parse_length, parse_range


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    is_complete = arguments and arguments[0] in (*SUBCOMMANDS, "-h", "--help", "--version")
    return build_parser().parse_args(arguments if is_complete else ["serve", *arguments])


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="extract-labeler",
        description="Find and label the instances of a repeating event in a sensor recording.",
        epilog="With no command, the app is started. COMMAND --help lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (summary, add_arguments) in SUBCOMMANDS.items():
        # An abbreviation would break as soon as a similar option was added.
        add_arguments(
            commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        )
    return parser


def read_options(parsed: Namespace) -> ReadOptions:
    return ReadOptions(**{option: getattr(parsed, option) for option in OPTION_HELP})


def _serve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="recordings, or a study's folder")
    add("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    add("--port", type=_whole(0, 65535), default=8050, help="the port (default: %(default)s)")
    _workspace(parser)
    add("--no-browser", action="store_true", help="do not open a browser")


def _propose(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="recordings, or folders of them")
    _output(parser)
    _format(parser)
    add("--method", choices=("auto", "paper"), default="auto", help="(default: %(default)s)")
    add(
        "--random-state",
        type=_whole(0),
        default=0,
        metavar="N",
        help="for random choices (default: 0)",
    )

    add = parser.add_argument_group("what is known about the event").add_argument
    add(
        "--length",
        type=parse_range,
        metavar="MIN:MAX",
        help="the shortest and longest instance, in samples (70:135) or time (0.7:1.4s)",
    )
    add(
        "--example",
        type=parse_range,
        action="append",
        default=[],
        metavar="START:END",
        help="a known instance, in samples or in time from the start; may be repeated",
    )
    add(
        "--seed",
        type=parse_range,
        metavar="START:END",
        help="the reference instance: an example whose edges win where examples disagree",
    )
    add(
        "--band",
        type=parse_band,
        metavar="LOW:HIGH",
        help="the frequencies to search, in Hz; needs --audio waveform",
    )
    add("--pattern", type=Path, metavar="FILE", help="a pattern saved from other recordings")
    add("--count", type=_whole(1), metavar="N", help="about how many instances a recording has")
    add("--label", metavar="NAME", help="the event's name; of several labels, the one to propose")
    add("--labels", type=Path, metavar="FILE", help="a study's sheet, or a label file")
    add(
        "--labels-status",
        choices=("weak", "accepted"),
        default="weak",
        help="of the rows that have none (default: %(default)s)",
    )
    add("--labels-unit", choices=("samples", "seconds"), help="of numbers whose header names none")
    add("--observation", metavar="NAME", help="which to read, of several in the label file")
    for use in ("attribute", "part"):
        about = f"a further column of the label file to take as one {use}; may be repeated"
        add(f"--{use}-column", action="append", default=[], metavar="NAME", help=about)
    add("--exclude-bad", action="store_true", help="take MNE's BAD_ annotations as excluded time")

    add = parser.add_argument_group("states").add_argument
    _states(add, "labels that last any time and hold one at a time")
    add("--epoch", type=parse_epoch, metavar="LENGTH", help="states change only at its multiples")
    add("--gaps", choices=("yes", "no"), help="whether time may have no state (default: as shown)")

    add = parser.add_argument_group("many recordings").add_mutually_exclusive_group().add_argument
    add("--jobs", type=_whole(1), metavar="N", help="recordings at a time (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    _reading(parser)


def _inspect(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--json", action="store_true", help="print JSON")
    _reading(parser)


def _evaluate(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("labels", type=Path, metavar="LABELS", help="the label file to score, or a folder of them")
    add("truth", type=Path, metavar="TRUTH", help="the file or folder that is right")
    add("--recording", type=Path, metavar="FILE", help="needed to compare stamps with samples")
    add(
        "--tolerance",
        type=parse_length,
        metavar="LENGTH",
        help="how far off a point may be (default: 5 samples, or 0.05s for files in seconds)",
    )
    _states(add, "labels to score by time")
    add("--json", action="store_true", help="print JSON")
    _reading(parser)


def _backup(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new folder for the copy")
    _workspace(parser)


def _export(parser: ArgumentParser) -> None:
    add = parser.add_argument
    _workspace(parser)
    _format(parser)
    add(
        "--selection",
        choices=("kept", "accepted", "everything"),
        default="kept",
        help="kept (default): accepted, proposed, excluded; everything adds the other statuses",
    )
    add(
        "--measure",
        nargs="*",
        metavar="CHANNEL",
        help="add each instance's times, and these channels' minimum, maximum, mean and RMS",
    )
    add("--summary", action="store_true", help="write each label's count, rate and means instead")
    _output(parser)


def _states(add: Callable[..., object], meaning: str) -> None:
    add(
        "--states",
        type=lambda text: [name.strip() for name in text.split(",") if name.strip()],
        action="extend",
        default=[],
        metavar="NAME,NAME",
        help=meaning,
    )


def _output(parser: ArgumentParser) -> None:
    where = "a file or a folder (default: standard output)"
    parser.add_argument("-o", "--output", metavar="PATH", help=where)


def _format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=EXPORT_FORMATS,
        default="csv",
        metavar="FORMAT",
        help=f"what to write: {', '.join(EXPORT_FORMATS)} (default: %(default)s)",
    )


def _workspace(parser: ArgumentParser) -> None:
    where = "where recordings and labels are kept (default: in your data folder)"
    parser.add_argument("--workspace", type=Path, metavar="DIR", help=where)


def _reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how a recording is read (default: worked out)")
    special: dict[str, dict[str, Any]] = {
        "rate": {"type": float, "metavar": "HZ"},
        "skip_lines": {"type": _whole(0), "metavar": "N"},
        "names_line": {"type": _whole(0), "metavar": "N"},
        "first_line": {"type": _whole(1), "metavar": "N"},
        "unused": {"action": "append", "metavar": "NAME"},
    }
    for option, text in OPTION_HELP.items():
        if option == "channels":
            own = "a column to use as a channel; may be repeated"
            group.add_argument("--channel", dest=option, action="append", metavar="NAME", help=own)
        else:
            choices = f"{{{','.join(CHOICES[option])}}}" if option in CHOICES else "NAME"
            group.add_argument(flag(option), help=text, **special.get(option, {"metavar": choices}))


def _whole(least: int, most: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and least <= int(text) <= (most or int(text)):
            return int(text)
        limit = f"from {least} to {most}" if most else f"of {least} or more"
        raise ArgumentTypeError(f"'{text}' is not a whole number {limit}")

    return parse


SUBCOMMANDS = {
    "serve": ("start the app", _serve),
    "propose": ("propose instances, and write them as labels", _propose),
    "inspect": ("show how a recording is read", _inspect),
    "evaluate": ("score labels against true ones: F1, work left, edges and kappa", _evaluate),
    "export": ("write the workspace's labels, also while it is in use", _export),
    "backup": ("copy the workspace, also while it is in use", _backup),
}
