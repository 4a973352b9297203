"""Fit the engine's rankers on the suites and on generated recordings.

python -m benchmarks.training FOLDER [--held-out DIRECTORY]

It rewrites extract_engine/proposing/fitted/. With `--held-out` it also keeps, for each fold, the
rankers that were trained without it, which `benchmarks.whole_job --held-out` scores.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import starmap
from pathlib import Path
from tempfile import TemporaryDirectory

from threadpoolctl import threadpool_limits

from extract_engine.proposing import rankers
from extract_engine.proposing.guesses import Guess

from .episodes import SUITES, Episode, episodes
from .fitting import RECIPES, calibrated, fit, log_odds, write_network
from .folds import FOLDS, fold_of, held_out
from .tables import Table, candidate_table, guess_tables, guesses_in

SEED = 0
Guessed = list[tuple[Episode, list[Guess]]]


def guess_in(suite: str, folder: Path) -> Guessed:
    with threadpool_limits(1):
        return [(own, guesses_in(own)) for own in episodes(folder, suite, SEED)]


def candidates_in(guessed: Guessed, folds: Path) -> list[Table]:
    """The first guess is by a ranker that has not seen the suite, as it will be on new data."""
    with threadpool_limits(1), held_out(folds, guessed[0][0].suite):
        return [own for own in starmap(candidate_table, guessed) if own and len(own.rows)]


def fit_and_write(name: str, tables: list[Table], folds: Path) -> None:
    print(f"{sum(len(own.rows) for own in tables):,} {name} in {len(tables):,} tables", flush=True)
    networks = [
        fit([own for own in tables if fold_of(own.suite) != fold], RECIPES[name])
        for fold in range(len(FOLDS))
    ]
    unseen = [(own, log_odds(networks[fold_of(own.suite)], own)) for own in tables]
    paths = [folds / str(fold) for fold in range(len(FOLDS))] + [rankers.FOLDER]
    for fold, network in enumerate([*networks, fit(tables, RECIPES[name])]):
        if name == "candidates":
            network = calibrated(network, [own for own in unseen if fold_of(own[0].suite) != fold])
        write_network(network, paths[fold] / f"{name}.npz")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--held-out", type=Path)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool, threadpool_limits(1):
        folds = options.held_out or Path(scratch)
        suites = list(pool.map(partial(guess_in, folder=options.folder), SUITES))
        tables = [
            each for suite in suites for own in suite if own[1] for each in guess_tables(*own)
        ]
        fit_and_write("guesses", tables, folds)
        parts = pool.map(partial(candidates_in, folds=folds), suites)
        fit_and_write("candidates", [table for part in parts for table in part], folds)


if __name__ == "__main__":
    main()
