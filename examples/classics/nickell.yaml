# Fixed effects bias the coefficient of a lagged outcome in a short panel: Nickell (1981).
method: regression.monte-carlo
replications: 20000
units: 100
truth:
  model:
    parameters: {rho: 0.5}
    shocks: {a: normal per unit, e: normal}
    initial: {y: a / (1 - rho) + e / sqrt(1 - rho^2)}
    burn: 0
    equations: [y = rho * y(-1) + a + e]
  coefficients: {y(-1): rho}
fit: {formula: y ~ y(-1) | unit}
vary: {sample_size: [3, 10], truth.parameters.rho: [0.5, 0.9]}
