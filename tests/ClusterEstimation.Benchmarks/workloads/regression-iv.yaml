# The baseline's study of five weak instruments, with its model given as equations.
method: regression.monte-carlo
replications: 800000
sample_size: 200
truth:
  model:
    shocks: [z1, z2, z3, z4, z5, v, e]
    equations:
      - x = 0.1 * (z1 + z2 + z3 + z4 + z5) + v
      - y = 1 + x + 0.8 * v + 0.6 * e
  coefficients: {x: 1}
fit:
  formula: y ~ 1 | x ~ z1 + z2 + z3 + z4 + z5
  estimator: [2sls, liml, anderson-rubin]
  tests: [first-stage-f]
