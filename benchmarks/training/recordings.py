"""Generated recordings of many kinds of event, background and fault, to train on."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d
from scipy.stats import special_ortho_group

from extract_engine.core.arrays import Floats

from ..suites import Case

Event = Callable[[int], Floats]  # from a length to samples × channels


def between(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _times(length: int) -> Floats:
    return ((np.arange(length) + 0.5) / length)[:, None]


def _wave(rng: Generator, channels: int) -> Event:
    cycles, phases = rng.uniform(0.5, rng.uniform(1.5, 5), (3, channels)), rng.random((3, channels))
    heights, taper = rng.normal(size=(3, channels)) * [[1], [0.5], [0.3]], rng.uniform(0.1, 1)
    chirp = rng.uniform(0.75, 1.35)

    def event(length: int) -> Floats:
        time = _times(length) ** between(rng, 0.93, 1.07)
        waves = heights * np.sin(2 * np.pi * (cycles * time[:, None] ** chirp + phases))
        return waves.sum(axis=1) * np.sin(np.pi * time) ** taper

    return event


def _peaks(rng: Generator, channels: int) -> Event:
    count = rng.integers(2, 5)
    places = np.linspace(0.12, 0.85, count) + rng.uniform(-0.04, 0.04, count)
    widths, heights = rng.uniform(0.015, 0.08, count), rng.normal(size=(count, channels))
    heights *= (0.03 / widths[:, None]) ** 0.7
    return lambda length: np.exp(-0.5 * ((_times(length) - places) / widths) ** 2) @ heights


def _levels(rng: Generator, channels: int) -> Event:
    levels = rng.uniform(0.3, 2, (rng.choice([1, 1, 2, 4]), channels))
    ramp = rng.choice([1e-6, 1e-6, 0.15])

    def event(length: int) -> Floats:
        time = _times(length)
        own = levels[(time[:, 0] * len(levels)).astype(int)]
        return own * np.minimum(1, np.minimum(time, 1 - time) / ramp)

    return event


def _oscillation(rng: Generator, channels: int) -> Event:
    pitch, heights, noise = between(rng, 0.03, 0.35), rng.normal(size=channels), rng.random() < 0.4

    def event(length: int) -> Floats:
        turns = pitch * rng.uniform(0.9, 1.1) * np.arange(length)[:, None] + rng.random(channels)
        own = rng.normal(size=(length, channels)) if noise else np.sin(2 * np.pi * turns)
        return heights * own * np.sin(np.pi * _times(length)) ** 0.4

    return event


def _jump(rng: Generator, channels: int) -> Event:
    """As speeds, which are summed afterwards."""
    return lambda length: np.sin(np.pi * _times(length)) * _direction(rng, channels)


def _spike(rng: Generator, channels: int) -> Event:
    heights = rng.choice([-1, 1, 1], (8, channels)) * rng.uniform(0.5, 2, (8, channels))
    return lambda length: heights[np.arange(length) % len(heights)]


def _direction(rng: Generator, channels: int) -> Floats:
    vector = rng.normal(size=channels)
    return vector / np.linalg.norm(vector)


def _two_forms(rng: Generator, channels: int) -> Event:
    forms = _wave(rng, channels), _wave(rng, channels)
    return lambda length: forms[rng.integers(2)](length)


def _hold(rng: Generator, channels: int) -> Event:
    """Out from rest and back, as an exercise is. Some channels show the speed."""
    heights, is_speed = rng.normal(size=channels), np.arange(channels) % 2 == 1
    ramp, tremor = rng.uniform(0.12, 0.5), _wave(rng, channels)

    def event(length: int) -> Floats:
        time, out, back = _times(length), *(ramp * np.exp(0.15 * rng.normal(size=2)))
        level = np.sin(np.pi / 2 * np.minimum(1, np.minimum(time / out, (1 - time) / back))) ** 2
        speed = np.gradient(level, axis=0) * length * ramp
        return np.where(is_speed, speed, level) * heights + 0.05 * tremor(length)

    return event


def _decay(rng: Generator, channels: int) -> Event:
    """A push, and a slow return."""
    push, fading, heights = (
        rng.uniform(0.08, 0.45),
        rng.uniform(0.08, 0.3),
        rng.normal(size=(2, channels)),
    )

    def event(length: int) -> Floats:
        time = _times(length)
        first = np.minimum(1, 5 * time / push) * (1 - 0.4 * time / push) * heights[0]
        return np.where(time < push, first, np.exp((push - time) / fading) * heights[1])

    return event


def _knocks(rng: Generator, channels: int) -> Event:
    """A few bursts of noise in a fixed rhythm: only the envelope repeats."""
    envelope, pitch = _peaks(rng, channels), between(rng, 0.1, 0.4)

    def event(length: int) -> Floats:
        phases = 2 * np.pi * pitch * (1 + 0.5 * rng.normal(size=(length, 1))).cumsum(axis=0)
        return envelope(length) * np.sin(phases)

    return event


SHAPED = (_wave, _wave, _wave, _wave, _peaks, _peaks, _hold, _hold, _decay, _knocks)
SHAPELESS = (_levels, _levels, _oscillation, _oscillation, _jump, _jump)
KINDS = (*SHAPED, *SHAPELESS, _spike, _two_forms)


def generated(rng: Generator) -> list[Case]:
    """Two recordings of one event. Other events, and look-alikes, have other labels."""
    kind, channels = KINDS[rng.integers(len(KINDS))], int(rng.choice([1, 1, 1, 2, 2, 3, 6]))
    event, length = kind(rng, channels), between(rng, 25, 200) * (1 + (kind is _knocks))
    if kind is _spike:
        length = rng.integers(3, 8)
    if kind in (_levels, _jump) and rng.random() < 0.5:
        length = between(rng, 2.5, 30)
    spread = between(rng, 0.02, 0.5 if kind in SHAPELESS else 0.2)
    spread *= kind is not _spike
    gap, jitter = length * between(rng, 0.5, 6), rng.uniform(0.2, 0.9)
    # In a steady rhythm, people mostly label whole cycles, from one onset to the next.
    is_steady = kind in SHAPED and rng.random() < 0.5
    is_cycle = is_steady and kind is not _hold and rng.random() < 0.85
    if is_steady:
        gap = length * rng.choice(
            [0, between(rng, 0.05, 0.4 if kind is _hold else 1.2)], p=[0.3, 0.7]
        )
        jitter = rng.uniform(0, 0.5)
    gap = gap if length > 12 else rng.uniform(30, 200)
    size = np.sqrt(np.mean(event(200) ** 2))
    other, change = rng.choice(KINDS[:-4])(rng, channels), _wave(rng, channels)
    loudness, longer = between(rng, 0.5, 4), between(rng, 0.4, 2)
    others = {
        "alike": lambda n: event(n) + 1.5 * size * change(n) * (_times(n) > 0.5),
        "other": lambda n: loudness * size * other(round(n * longer) + 1),
    }
    shares = (
        rng.uniform(0.2, 1.2, 2) * (rng.random(2) < 0.3) * (kind is not _jump and not is_steady)
    )
    noise, wobble, cases = size * between(rng, 0.02, 0.7), between(rng, 0.02, 0.3), []
    for _ in range(2):
        parts, truth = [np.zeros((round(length * rng.uniform(0, 2)), channels))], []
        count = round(between(rng, 8 if is_steady else 4, 30))
        labels = rng.permutation(
            np.repeat(["event", *others], [count, *(shares * count).astype(int)])
        )
        for name in labels:
            own = max(2, round(length * np.exp(spread * rng.normal())))
            samples, at = others.get(name, event)(own), sum(map(len, parts))
            rest = round(gap * (1 + jitter * rng.uniform(-1, 1)))
            truth.append((at, at + len(samples) + rest * is_cycle))
            rest += round(length * rng.uniform(1, 4)) * (
                is_steady and rng.random() < 0.05
            )  # a pause
            parts += [samples * np.exp(wobble * rng.normal()), np.zeros((rest, channels))]
        values = np.concatenate(parts)
        values = values.cumsum(axis=0) if kind is _jump else values
        values = _with_faults(values + noise * _noise(rng, values.shape), size, length, rng)
        cases.append(Case(values, truth, labels.tolist()))
    return cases


def _noise(rng: Generator, shape: tuple[int, ...]) -> Floats:
    noise = gaussian_filter1d(rng.normal(size=shape), rng.choice([0.1, 0.1, 0.1, 1, 3]), axis=0)
    return np.asarray(noise / noise.std())


def _with_faults(values: Floats, size: float, length: float, rng: Generator) -> Floats:
    (samples, channels), fault = values.shape, rng.integers(15)
    time, later = np.arange(samples)[:, None], round(samples * rng.uniform(0.25, 0.75))
    if fault == 0:  # hum
        values[later:] += size * between(rng, 1, 6) * np.sin(time[later:] * rng.uniform(0.8, 2.5))
    elif fault == 1:  # a baseline that wanders
        drift = gaussian_filter1d(
            rng.normal(size=values.shape), length * between(rng, 0.7, 3), axis=0
        )
        values += size * between(rng, 2, 12) * drift / drift.std()
    elif fault == 2:  # or jumps
        for at in rng.integers(0, samples, rng.integers(2, 7)):
            values[at:] += (
                size * 20 * rng.normal(size=channels) * np.exp(-time[: samples - at] / 3 / length)
            )
    elif fault == 3 and channels > 1:  # a sensor that is turned
        values += size * 2 * _direction(rng, channels)
        values[later:] = values[later:] @ special_ortho_group.rvs(channels, random_state=rng)
    elif fault in (4, 8):
        values[later:] *= between(rng, 2, 8) ** rng.choice([-1, 1])
    elif fault == 5:  # channels that say nothing
        values = np.hstack((values, rng.normal(size=(samples, rng.integers(1, 8))).cumsum(axis=0)))
    elif fault == 6:  # one channel that is noisy for a while
        noisy = values[later : later + round(length * rng.uniform(2, 8)), 0]
        noisy += 5 * size * _noise(rng, noisy.shape)
    elif fault == 7:  # other loads
        for at in rng.integers(0, samples, rng.integers(3, 20)):
            values[at : at + round(length * between(rng, 0.1, 4))] += size * between(rng, 2, 10)
    return values


def without_events(rng: Generator) -> Case:
    values = rng.normal(size=(round(between(rng, 400, 6000)), rng.choice([1, 1, 2, 3, 8])))
    return Case(values.cumsum(axis=0) if rng.random() < 0.5 else values, [], [])
