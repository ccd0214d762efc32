# The Dickey-Fuller table: quantiles of the t-ratio of a unit root. The rejection rate is that of t critical values.
method: regression.monte-carlo
replications: 20000
quantiles: [0.01, 0.05, 0.1]
truth:
  model:
    shocks: [e]
    burn: 0
    equations: [y = y(-1) + e]
fit:
  - {name: none, formula: y ~ 0 + y(-1), tests: [y(-1) = 1]}
  - {name: constant, formula: y ~ y(-1), tests: [y(-1) = 1]}
  - {name: trend, formula: y ~ time + y(-1), tests: [y(-1) = 1]}
vary: {sample_size: [25, 100]}
