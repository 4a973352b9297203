"""Rules for the few exports that general rules cannot read."""

import json
import re
from dataclasses import replace

from .block import Block
from .header import Header


def apply_device_rules(header: Header, block: Block) -> Header:
    for rule in (_empatica, _opensignals, _vicon):
        header = rule(header, block)
    return header


def _empatica(header: Header, block: Block) -> Header:
    """The first row repeats the start time in every column, and the second the rate."""
    if block.above or len(block.rows) < 3:
        return header
    start, rate, sample = block.rows[:3]
    is_epoch = re.compile(r"1\d{9}\.0+").fullmatch
    if len(set(start.cells)) > 1 or not is_epoch(start.cells[0]) or is_epoch(sample.cells[0]):
        return header
    if len(set(rate.cells)) > 1 or not re.fullmatch(r"[1-9]\d{0,3}\.0+", rate.cells[0]):
        return header
    return replace(header, first_line=rate.line + 1, rate=float(rate.cells[0]))


def _opensignals(header: Header, block: Block) -> Header:
    """A JSON comment names each device's columns, and says which of them are signals."""
    if len(block.above) < 2 or "OpenSignals" not in block.above[0].text:
        return header
    try:
        devices = json.loads(block.above[1].text.lstrip("# ")).values()
        columns = [(str(name), name in own["label"]) for own in devices for name in own["column"]]
    except (ValueError, LookupError, TypeError, AttributeError):
        return header
    names = [name for name, _ in columns] + [""] * (len(block.kinds) - len(columns))
    unused = {
        index: "a counter or a digital line"
        for index, (_, is_signal) in enumerate(columns)
        if not is_signal
    }
    return replace(header, names=names, units=[""] * len(names), unused=unused)


def _vicon(header: Header, block: Block) -> Header:
    """The rate stands alone on a line above the names."""
    if header.names[:2] != ["Frame", "Sub Frame"]:
        return header
    for row in block.above:
        if re.fullmatch(r"[1-9]\d{0,5}(\.\d+)?", row.cells[0]) and not any(row.cells[1:]):
            return replace(header, rate=float(row.cells[0]))
    return header
