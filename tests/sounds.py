"""Generated sounds, with the places of their calls."""

import numpy as np
import soundfile

from extract_engine import read_recording


def calls(rate=16_000, *, seconds=0.15, hertz=(5000, 3500), count=8, every=0.6, seed=0):
    """Sweeps in faint noise. Their times depend on the seed and not on the rate."""
    rng = np.random.default_rng(seed)
    starts = (np.arange(count) + rng.uniform(0.2, 0.5, count)) * every
    lengths = seconds * rng.uniform(0.92, 1.08, count)
    truth = [
        tuple(own) for own in np.rint(np.c_[starts, starts + lengths] * rate).astype(int).tolist()
    ]
    sound = 0.005 * rng.standard_normal(round((count + 0.5) * every * rate))
    for start, end in truth:
        phases = 2 * np.pi * np.cumsum(np.linspace(*hertz, end - start)) / rate
        sound[start:end] += rng.uniform(0.1, 0.3) * np.sin(phases)
    return sound, truth


def opened(folder, sound, sound_rate=16_000, **options):
    soundfile.write(folder / "sound.wav", sound, sound_rate, "FLOAT")
    return read_recording(folder / "sound.wav", **{"audio": "waveform"} | options)
