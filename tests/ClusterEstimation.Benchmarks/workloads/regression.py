"""The regression workloads as a statsmodels user would write them. Usage: regression.py hc|cluster|iv."""

import json
import sys
import time

import numpy as np
import statsmodels.api as sm
from statsmodels.sandbox.regression.gmm import IV2SLS

REPLICATIONS = 2000
rng = np.random.default_rng(1)


def hc():
    x = rng.standard_normal((100, 5))
    y = 1 + x.sum(axis=1) + abs(x[:, 0]) * rng.standard_normal(100)
    fit = sm.OLS(y, sm.add_constant(x)).fit()
    return fit.bse, fit.HC0_se, fit.HC1_se, fit.HC2_se, fit.HC3_se


def cluster():
    """Without CR3 and the wild bootstrap, which our side has."""
    groups = np.repeat(np.arange(20), np.arange(6, 46, 2))
    x = rng.standard_normal((500, 2))
    x[:, 0] += rng.standard_normal(20)[groups]
    y = 1 + x.sum(axis=1) + rng.standard_normal(20)[groups] + rng.standard_normal(500)
    return sm.OLS(y, sm.add_constant(x)).fit(cov_type="cluster", cov_kwds={"groups": groups}).bse


def iv():
    """Without LIML and the Anderson-Rubin test, which our side has."""
    z, v = rng.standard_normal((200, 5)), rng.standard_normal(200)
    x = 0.1 * z.sum(axis=1) + v
    y = 1 + x + 0.8 * v + 0.6 * rng.standard_normal(200)
    instruments = sm.add_constant(z)
    return IV2SLS(y, sm.add_constant(x), instruments).fit().bse, sm.OLS(x, instruments).fit().fvalue


study = {"hc": hc, "cluster": cluster, "iv": iv}[sys.argv[1]]
study()
start = time.process_time()
for _ in range(REPLICATIONS):
    study()
print(json.dumps({"units": REPLICATIONS, "seconds": time.process_time() - start}))
