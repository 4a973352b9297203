"""A generated video whose frames show their own number, as a row of bars."""

from functools import cache

import numpy as np

from extract_engine.workspace.video.filming import HEIGHT, WIDTH, encode

FRAME_RATE, BITS = 25, 10
# The same number, read in the page from what the player shows.
FRAME_SHOWN = f"""() => {{
    const video = document.getElementById('video');
    const pen = new OffscreenCanvas({WIDTH}, 1).getContext('2d');
    pen.drawImage(video, 0, 0, {WIDTH}, 1);
    const row = pen.getImageData(0, 0, {WIDTH}, 1).data;
    let number = 0;
    for (let bit = 0; bit < {BITS}; bit++)
        if (row[4 * (bit + 0.5) * {WIDTH // BITS}] > 127) number += 2 ** bit;
    return number;
}}"""


@cache
def numbered_video(seconds=30):
    bits = np.arange(WIDTH) * BITS // WIDTH
    rows = (255 * (number >> bits & 1) for number in range(seconds * FRAME_RATE))
    frames = (np.tile(row.astype(np.uint8)[:, np.newaxis], (HEIGHT, 1, 3)) for row in rows)
    return encode(frames, FRAME_RATE)
