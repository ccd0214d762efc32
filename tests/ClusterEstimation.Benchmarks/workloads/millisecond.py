"""A replication of about a millisecond. Run alone, it times a bare loop of them, or joblib's with so many workers."""

import sys
import time

import numpy as np


def generate(p, rng):
    x = rng.standard_normal((p["n"], 5))
    return x, x.sum(axis=1) + rng.standard_normal(p["n"])


def analyse(sample, p, rng):
    x, y = sample
    slopes = [
        np.linalg.lstsq(x[rows], y[rows], rcond=None)[0][0] for rows in rng.integers(0, len(y), (p["draws"], len(y)))
    ]
    return {"slope": {"estimate": np.mean(slopes), "se": np.std(slopes)}}


def replicate(p, rng):
    return analyse(generate(p, rng), p, rng)


if __name__ == "__main__":
    count, workers, n, draws = map(int, sys.argv[1:])
    p, start = {"n": n, "draws": draws}, time.perf_counter()
    if workers == 1:
        rng = np.random.default_rng(1)
        found = [replicate(p, rng) for _ in range(count)]
    else:
        from joblib import Parallel, delayed

        seeds = np.random.SeedSequence(1).spawn(count)
        found = Parallel(workers)(delayed(lambda seed: replicate(p, np.random.default_rng(seed)))(s) for s in seeds)
    print(time.perf_counter() - start, np.mean([one["slope"]["se"] for one in found]))
