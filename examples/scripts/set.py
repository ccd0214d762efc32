"""A test to invert. p holds the cell and the job's parameters. statistic gets the data, and then each sample."""

from typing import Any

import numpy as np


def generate(p: dict[str, Any], rng: np.random.Generator) -> Any:
    y = rng.standard_normal(p["n"])
    y[0] /= np.sqrt(1 - p["rho"] ** 2)
    for t in range(1, len(y)):
        y[t] += p["rho"] * y[t - 1]
    return y


def statistic(sample: Any, p: dict[str, Any]) -> float:
    now, before = sample[1:] - sample[1:].mean(), sample[:-1] - sample[:-1].mean()
    root = before @ now / (before @ before)
    variance = np.sum((now - root * before) ** 2) / (len(now) - 2)
    return float((root - p["rho"]) / np.sqrt(variance / (before @ before)))
