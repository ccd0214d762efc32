# OLS underestimates an autoregressive root, by about (1 + 3 rho)/T: Kendall (1954).
method: regression.monte-carlo
replications: 20000
truth:
  model:
    parameters: {rho: 0.5}
    shocks: [e]
    initial: {y: e / sqrt(1 - rho^2)}    # date 0 is drawn from the stationary law
    burn: 0
    equations: [y = rho * y(-1) + e]
  coefficients: {y(-1): rho}
fit: {formula: y ~ y(-1)}
vary: {sample_size: [25, 100], truth.parameters.rho: [0.5, 0.9]}
