"""The two fitted networks. `python -m benchmarks.training` writes their files."""

from functools import cache
from pathlib import Path

from ..learning.network import Network, read_network

FOLDER = Path(__file__).with_name("fitted")


@cache
def ranker(name: str) -> Network:
    """That of "guesses" rates a set of instances, and that of "candidates" a single one."""
    return read_network(FOLDER / f"{name}.npz")
