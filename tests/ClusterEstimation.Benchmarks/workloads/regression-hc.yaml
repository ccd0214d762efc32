# The baseline's study of five kinds of error, with its model given as equations.
method: regression.monte-carlo
replications: 1500000
sample_size: 100
truth:
  model:
    shocks: [x1, x2, x3, x4, x5, e]
    equations:
      - y = 1 + x1 + x2 + x3 + x4 + x5 + abs(x1) * e
  coefficients: {x1: 1}
fit: {formula: y ~ x1 + x2 + x3 + x4 + x5, errors: [classical, hc0, hc1, hc2, hc3]}
