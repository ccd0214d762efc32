# With fixed regressors and normal errors, t and F tests have their exact size, and the power of the noncentral F.
method: regression.monte-carlo
replications: 20000
sample_size: 20
truth:
  model:
    parameters: {beta: 0}
    shocks: [e]
    equations: [x1 = time / 20, x2 = time <= 5, y = beta * x1 + e]
  coefficients: {x1: beta}
fit: {formula: y ~ x1 + x2, tests: [x1 = 0, x1 = x2 = 0]}
vary: {truth.parameters.beta: [0, 2]}
