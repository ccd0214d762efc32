# The estimator of both growth models, until every coverage rate is known to one percentage point.
method: growth.monte-carlo
sample_size: 200
replications: 10000
stop: {statistic: coverage, mc_se: 0.01}
vary:
  truth.model: [one-sector, two-sector]
