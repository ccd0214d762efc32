"""A Monte Carlo study. p holds the job's parameters, and rng is seeded for each replication."""

from typing import Any

import numpy as np

Sample = dict[str, Any]


def generate(p: dict[str, Any], rng: np.random.Generator) -> Sample:
    x = rng.standard_normal(p["n"])
    return {"x": x, "y": p["beta"] * x + np.abs(x) * rng.standard_normal(p["n"])}


def analyse(sample: Sample, p: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """For each name, a number, or any of estimate, se, lower, upper and p_value."""
    x, y = sample["x"] - sample["x"].mean(), sample["y"] - sample["y"].mean()
    spread = x @ x
    slope = x @ y / spread
    residuals = y - slope * x
    leverages = 1 / len(x) + x**2 / spread
    classical = np.sqrt(residuals @ residuals / (len(x) - 2) / spread)
    robust = np.sqrt(np.sum((x * residuals / (1 - leverages)) ** 2)) / spread
    return {
        "classical/slope": {"estimate": slope, "se": classical},
        "hc3/slope": {"estimate": slope, "se": robust},
    }
