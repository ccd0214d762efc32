"""A criterion to minimise. p holds the point and the job's parameters, and rng is the same at every point."""

from typing import Any

import numpy as np


def moments(y: Any) -> Any:
    return np.array([np.mean(y**2), np.mean(y[1:] * y[:-1])])


def criterion(p: dict[str, Any], data: Any, rng: np.random.Generator) -> float:
    paths = p["sigma"] * rng.standard_normal((len(data), p["paths"]))
    paths[0] /= np.sqrt(1 - p["rho"] ** 2)
    for t in range(1, len(paths)):
        paths[t] += p["rho"] * paths[t - 1]
    return float(np.sum((moments(data) - moments(paths)) ** 2))
