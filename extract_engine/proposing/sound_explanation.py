"""The explanation of a sound's frames, told in the sound's own samples and channels."""

from dataclasses import replace

import numpy as np

from .explanation import Explanation


def explained_in_samples(in_frames: Explanation, step: int, channels: int) -> Explanation:
    """The channels were mixed, so the first stands for all. The pattern names each row's band."""
    features = in_frames.features
    order = np.argsort([row.channel for row in features.rows], kind="stable")  # as the pattern's
    return replace(
        in_frames,
        channel_shares=np.eye(channels)[0],
        match_step=in_frames.match_step * step,
        features=replace(
            features,
            present=features.present[:, order],
            blurred=features.blurred[:, order],
            rows=[replace(features.rows[index], channel=0) for index in order],
            row_means=features.row_means[order],
            step=features.step * step,
        ),
    )
