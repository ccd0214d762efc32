# A persistent predictor whose shocks move with returns seems to predict them: Stambaugh (1999).
method: regression.monte-carlo
replications: 20000
truth:
  model:
    parameters: {rho: 0.9}
    shocks: [e, v]
    initial: {x: v / sqrt(1 - rho^2)}
    burn: 0
    equations: [x = rho * x(-1) + v, y = -0.9 * v + sqrt(0.19) * e]
  coefficients: {x(-1): 0}
fit: {formula: y ~ x(-1)}
vary: {sample_size: [60, 240], truth.parameters.rho: [0.9, 0.987]}
