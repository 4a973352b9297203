"""LabVIEW's TDMS files, through npTDMS."""

import io
from dataclasses import replace

from nptdms import TdmsFile

from ...limits import check_shape
from ..archives import choose_table
from ..options import ReadOptions
from ..table import Table
from .signals import Signal, signal_table


def read(data: bytes, options: ReadOptions) -> Table:
    with TdmsFile.open(io.BytesIO(data)) as file:
        groups = {own.name: [each for each in own.channels() if len(each)] for own in file.groups()}
        sizes = {name: sum(map(len, channels)) for name, channels in groups.items() if channels}
        rivals = [name for name, size in sizes.items() if size > max(sizes.values()) / 10]
        name = choose_table(list(sizes) if options.table else rivals, options.table, "group")
        check_shape(sizes[name], 1)
        steps = [float(own.properties.get("wf_increment", 0)) for own in groups[name]]
        rates = [float(f"{1 / step:.12g}") if all(steps) else 1.0 for step in steps]
        signals = [Signal(c.name, c[:], rate) for c, rate in zip(groups[name], rates, strict=True)]
    table = signal_table(signals, "tdms", replace(options, table=name))
    if len(sizes) > 1 and options.table is None:
        table.warnings.append(f"Read '{name}', the largest of {len(sizes)} groups.")
    return replace(table, rate=table.rate if all(steps) else None, tables=list(sizes))
