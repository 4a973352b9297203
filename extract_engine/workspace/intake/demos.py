"""Generated recordings, for trying the app without a file."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...core.arrays import Floats
from ...core.labels import Label
from ..video.filming import encode, lifting_figure

FRAME_RATE = 25
Bump = tuple[float, float, float]  # centre and width as shares of the event, and height
Motion = tuple[float, float, float]  # a channel's level, the size of its swing, and its hertz


@dataclass(frozen=True)
class Demo:
    title: str
    summary: str
    rate: float
    events: int
    length: int  # of a typical event, in samples
    rest: tuple[float, float]  # the least and most time between events, in event lengths
    noise: float
    channels: dict[str, list[Bump]]
    filmed: str = ""  # the channel that holds the speed of an arm, if a video shows it
    seed: int = 0
    # What is marked in the first event: by label, from and to as shares of it.
    shown: dict[str, tuple[float, float]] = field(default_factory=dict)

    def generate(self) -> Floats:
        """Samples × channels. Each event has its own speed, warp and strength."""
        rng = np.random.default_rng(self.events + self.seed)
        values = np.concatenate(self._parts(rng))
        drift = gaussian_filter1d(rng.normal(size=values.shape), self.length / 3, axis=0)
        values += 2 * self.noise * drift / drift.std()
        return np.asarray(values + rng.normal(0, self.noise, values.shape))

    def examples(self) -> list[Label]:
        """The labels that it opens with."""
        rng = np.random.default_rng(self.events + self.seed)
        self._rest(rng)  # drawn first, as in `_parts`
        phase = self._phase(rng)

        def sample(share: float) -> int:
            return self.length // 2 + int(np.abs(phase - share).argmin())

        return [
            Label(name, sample(start), sample(end), "accepted")
            for name, (start, end) in self.shown.items()
        ]

    def as_csv(self) -> bytes:
        values = self.generate()
        rows = (
            f"{index / self.rate:.3f}," + ",".join(f"{value:.4f}" for value in row)
            for index, row in enumerate(values)
        )
        return "\n".join([",".join(["time", *self.channels]), *rows, ""]).encode()

    def as_video(self) -> bytes:
        """It starts with the recording."""
        column = list(self.channels).index(self.filmed)
        parts = self._parts(np.random.default_rng(self.events + self.seed))
        angles = np.concatenate([part[:, column].cumsum() for part in parts])
        shown = np.arange(0, len(angles), self.rate / FRAME_RATE).astype(int)
        return encode(lifting_figure(angles[shown] / angles.max()), FRAME_RATE)

    def _parts(self, rng: np.random.Generator) -> list[Floats]:
        """The events and the rests around them, free of noise."""
        parts: list[Floats] = [np.zeros((self.length // 2, len(self.channels)))]
        for _ in range(self.events):
            rest = self._rest(rng)
            parts += [self._event(rng), np.zeros((rest, len(self.channels)))]
        return [*parts, parts[0]]

    def _rest(self, rng: np.random.Generator) -> int:
        return round(self.length * rng.uniform(*self.rest))

    def _phase(self, rng: np.random.Generator) -> Floats:
        phase = np.linspace(0, 1, round(self.length * rng.uniform(0.87, 1.15)))
        return phase ** rng.uniform(0.92, 1.08)

    def _event(self, rng: np.random.Generator) -> Floats:
        phase = self._phase(rng)
        columns = [
            sum(height * np.exp(-(((phase - at) / width) ** 2)) for at, width, height in bumps)
            for bumps in self.channels.values()
        ]
        return np.asarray(np.stack(columns, axis=1) * rng.uniform(0.85, 1.15))


@dataclass(frozen=True)
class StatesDemo(Demo):
    """Its `events` are bouts, whose lengths lie between the two of `rest`."""

    states: dict[str, list[Motion]] = field(default_factory=dict)

    def bouts(self) -> list[Label]:
        """All of them. The first are one of each state."""
        rng, names = np.random.default_rng(self.seed), list(self.states)
        while len(names) < self.events:
            names.append(str(rng.choice([own for own in self.states if own not in names[-2:]])))
        edges = np.cumsum([0, *(self._rest(rng) for _ in names)]).tolist()
        return [
            Label(name, start, end, "accepted", state=True)
            for name, (start, end) in zip(names, pairwise(edges), strict=True)
        ]

    def examples(self) -> list[Label]:
        return self.bouts()[: len(self.states)]

    def _parts(self, rng: np.random.Generator) -> list[Floats]:
        """Each bout has its own pace and strength, and the posture changes smoothly."""
        levels, swings = [], []
        for bout in self.bouts():
            level, size, hertz = np.transpose(self.states[bout.label])
            seconds = np.arange(bout.end - bout.start)[:, None] / self.rate
            angle = 2 * np.pi * hertz * seconds * rng.uniform(0.9, 1.1)
            wave = np.sin(angle) + 0.35 * np.sin(2 * angle + np.arange(len(level)))
            swings.append(size * wave * rng.uniform(0.85, 1.15))
            levels.append(np.tile(level, (len(seconds), 1)))
        posture = gaussian_filter1d(np.concatenate(levels), self.rate / 8, axis=0)
        return [posture + np.concatenate(swings)]


DEMOS = {
    "arm-lifts": Demo(
        title="Arm lifts",
        summary="A wrist sensor, with rests between lifts",
        rate=50,
        events=14,
        length=110,
        rest=(0.4, 1.5),
        noise=0.03,
        channels={
            "acc_x": [(0.14, 0.08, 1.0), (0.38, 0.1, -0.7), (0.84, 0.08, 0.6)],
            "acc_y": [(0.3, 0.15, 0.7), (0.62, 0.17, 0.9)],
            "acc_z": [(0.2, 0.1, -0.6), (0.55, 0.05, 0.5), (0.88, 0.05, -1.0)],
            "gyro": [(0.22, 0.11, 1.1), (0.76, 0.11, -1.1)],
        },
    ),
    "heartbeats": Demo(
        title="Heartbeats",
        summary="Two ECG leads, with the waves of one beat",
        rate=250,
        events=24,
        length=150,
        rest=(0.25, 0.55),
        noise=0.012,
        channels={
            "lead_1": [(0.12, 0.05, 0.15), (0.36, 0.02, 1.0), (0.4, 0.02, -0.3), (0.8, 0.09, 0.3)],
            "lead_2": [(0.12, 0.05, 0.1), (0.35, 0.02, 0.4), (0.39, 0.025, -0.8), (0.8, 0.1, 0.2)],
        },
        shown={
            "beat": (0, 1),
            "P wave": (0.03, 0.21),
            "QRS": (0.31, 0.45),
            "R peak": (0.36, 0.36),
            "T wave": (0.63, 0.97),
        },
    ),
    "activities": StatesDemo(
        title="Activities",
        summary="States of any length, with one bout of each",
        rate=25,
        events=16,
        length=200,
        rest=(0.6, 2.2),
        noise=0.025,
        channels={"acc_x": [], "acc_y": [], "acc_z": []},
        states={
            "sitting": [(0.8, 0.01, 0.3), (0.1, 0.01, 0.3), (0.55, 0.01, 0.3)],
            "standing": [(0.1, 0.02, 0.4), (0, 0.02, 0.3), (1, 0.01, 0.3)],
            "walking": [(0.15, 0.22, 1.8), (0, 0.15, 0.9), (1, 0.3, 1.8)],
            "running": [(0.25, 0.55, 2.8), (0, 0.35, 1.4), (0.95, 0.8, 2.8)],
        },
    ),
    "machine-cycles": Demo(
        title="Machine cycles",
        summary="A press's current, idle in between",
        rate=10,
        events=9,
        length=200,
        rest=(0.6, 2.2),
        noise=0.025,
        channels={
            "current": [(0.07, 0.03, 1.2), (0.3, 0.14, 0.7), (0.62, 0.06, 1.0), (0.87, 0.06, 0.5)],
        },
    ),
}
DEMOS["filmed-lifts"] = replace(
    DEMOS["arm-lifts"],
    title="Lifts, on video",
    summary="A wrist sensor, and the arm filmed",
    events=8,
    filmed="gyro",
)

STUDY_NAME = "generated-study"
# By subject: how long a repetition takes, in samples, and how many there are of each exercise.
SUBJECTS = {
    "S1": (100, (8, 10, 9)),
    "S2": (115, (10, 8, 10)),
    "S3": (90, (11, 10, 8)),
    "S4": (108, (9, 6, 10)),
}
EXERCISES: dict[str, dict[str, list[Bump]]] = {
    "arm lift": DEMOS["arm-lifts"].channels,
    "squat": {
        "acc_x": [(0.3, 0.16, 0.5), (0.7, 0.16, 0.4)],
        "acc_y": [(0.13, 0.07, -0.8), (0.5, 0.12, 1.2), (0.87, 0.07, -0.7)],
        "acc_z": [(0.5, 0.25, 0.6)],
        "gyro": [(0.2, 0.12, -0.5), (0.8, 0.12, 0.5)],
    },
    "lunge": {
        "acc_x": [(0.1, 0.06, 0.8), (0.3, 0.04, -1.2), (0.7, 0.08, -0.6), (0.9, 0.05, 0.7)],
        "acc_y": [(0.32, 0.05, 1.1), (0.55, 0.12, -0.4)],
        "acc_z": [(0.18, 0.1, 0.5), (0.82, 0.1, -0.5)],
        "gyro": [(0.14, 0.07, 0.7), (0.45, 0.12, -0.6), (0.84, 0.08, 0.8)],
    },
}
# As a protocol has them: near the truth, but for S4, who gave up on the squats.
SHEET_COUNTS = {"S1": (8, 10, 9), "S2": (10, 8, 10), "S3": (10, 10, 8), "S4": (9, 12, 10)}


def study_files() -> dict[str, bytes]:
    """By path: a folder of exercises for each subject, and a sheet of rough counts."""
    files, rows = {}, ["subject,file,exercise,repetitions"]
    for subject, (length, counts) in SUBJECTS.items():
        for name, count, told in zip(EXERCISES, counts, SHEET_COUNTS[subject], strict=True):
            file_name, seed = f"{name.replace(' ', '_')}.csv", 100 * len(rows)
            own = replace(DEMOS["arm-lifts"], events=count, length=length, seed=seed)
            files[f"{subject}/{file_name}"] = replace(own, channels=EXERCISES[name]).as_csv()
            rows.append(f"{subject},{file_name},{name},{told}")
    return files | {"sheet.csv": "\n".join([*rows, ""]).encode()}
