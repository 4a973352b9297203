"""The explanation of a sound's frames, told in the sound's own samples and channels."""

import re
from dataclasses import replace

import numpy as np

from .explanation import Explanation
from .traits import rounded

_BAND = re.compile(r"([\d.]+)–([\d.]+) Hz$")


def explained_in_samples(in_frames: Explanation, step: int, channels: int) -> Explanation:
    """The channels were mixed, so the first stands for all. A row's name tells its band."""
    return replace(
        in_frames,
        rows=[replace(row, name=_as_heard(row.name), channel=0) for row in in_frames.rows],
        channel_shares=np.eye(channels)[0],
        match_step=in_frames.match_step * step,
    )


def _as_heard(name: str) -> str:
    """The frames' channels are bands, and their level is a loudness."""
    name = name.replace("level of", "loudness of").replace("all channels", "all bands")
    return _BAND.sub(lambda band: f"{rounded(float(band[1]))}–{rounded(float(band[2]))} Hz", name)
