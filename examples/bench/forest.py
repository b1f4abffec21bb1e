"""The forest beside scikit-learn's, and the time of every other learning method.

Our time is the whole process, with reading the files and fitting Lee-Carter to each sex. The peer's is
that of growing as many trees, with the same leaves, weights and cores, and predicting one sex.
Needs NDCSIM_REAL_DATA, as mortality.py does.
"""

import os
import statistics
import timeit
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestRegressor

from harness import cost, duration, row

FIRST, LAST, AGES = 1915, 2014, 101
FILES = [Path(os.environ["NDCSIM_REAL_DATA"]) / f"hmd/ITA_{kind}_1x1.txt" for kind in ("Deaths", "Exposures")]


def read(path: Path) -> NDArray[np.float64]:
    """By sex, year and age."""
    lines = [line.split() for line in path.read_text().splitlines()]
    cells = [line for line in lines if len(line) == 5 and line[1].isdigit()]
    kept = [line[2:4] for line in cells if FIRST <= int(line[0]) <= LAST and int(line[1]) < AGES]
    return np.array(kept, dtype=float).T.reshape(2, -1, AGES)


def peer_seconds() -> float:
    deaths, exposures = map(read, FILES)
    logs = np.log(np.maximum(deaths, 0.5) / exposures)
    level = logs.mean(axis=1, keepdims=True)
    by_year, sizes, by_age = np.linalg.svd(logs - level)
    expected = exposures * np.exp(level + by_year[..., :1] * sizes[:, None, :1] * by_age[:, :1])
    sex, year, age = np.indices(deaths.shape).reshape(3, -1)
    features = np.column_stack([age, year, year - age, sex])

    def grow() -> None:
        forest = RandomForestRegressor(200, min_samples_leaf=5, max_features=2, n_jobs=-1)
        forest.fit(features, (deaths / expected).ravel(), np.minimum(expected, 100).ravel())
        forest.predict(features[sex == 1])

    return statistics.median(timeit.repeat(grow, number=1, repeat=3))


def main() -> None:
    data = [f"--deaths={FILES[0]}", f"--exposures={FILES[1]}", "--sex=male", f"--years={FIRST}-{LAST}"]
    theirs = peer_seconds()
    ours = cost("mortality", "forecast", *data, "--model=forest", runs=3)
    ratio = theirs / ours.seconds
    row("`forest`", ours, f"scikit-learn, {duration(theirs)} ({ratio:.1f}×)", "1×", ratio >= 1)
    for model in ("tree", "boosting", "lstm", "cnn", "li-lee", "ensemble"):
        ours = cost("mortality", "forecast", *data, f"--model={model}", runs=3)
        row(f"`{model}`", ours, "", "10 s", ours.seconds < 10)


if __name__ == "__main__":
    main()
