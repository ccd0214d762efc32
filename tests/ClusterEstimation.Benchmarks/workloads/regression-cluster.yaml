# The baseline's study of 20 unequal clusters, with its model given as equations.
method: regression.monte-carlo
replications: 400000
sample_size: [6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44]
truth:
  model:
    shocks: {a: normal per unit, c: normal per unit, w: normal, x2: normal, e: normal}
    equations: [x1 = a + w, y = 1 + x1 + x2 + c + e]
  coefficients: {x1: 1}
fit: {formula: y ~ x1 + x2, cluster: unit, errors: [cr1, cr3, wild], draws: 399}
