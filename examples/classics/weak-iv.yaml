# With weak instruments 2SLS is biased and over-rejects, while the Anderson-Rubin test keeps its size.
method: regression.monte-carlo
replications: 20000
sample_size: 200
truth:
  model:
    parameters: {pi: 0.1}
    shocks: [z1, z2, z3, z4, z5, v, e]
    equations:
      - x = pi * (z1 + z2 + z3 + z4 + z5) + v
      - y = 1 + x + 0.8 * v + 0.6 * e
  coefficients: {x: 1}
fit:
  formula: y ~ 1 | x ~ z1 + z2 + z3 + z4 + z5
  estimator: [2sls, liml, fuller, anderson-rubin]
  tests: [x = 0]
vary: {truth.parameters.pi: [0.1, 0.25]}
