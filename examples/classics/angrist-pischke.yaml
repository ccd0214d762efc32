# Robust errors with 3 treated rows among 30: Angrist and Pischke (2009), table 8.1.1.
method: regression.monte-carlo
replications: 20000
sample_size: 30
truth:
  model:
    parameters: {sigma: 1}
    shocks: [e]
    equations:
      - d = time <= 3
      - y = if(d, 1, sigma) * e
  coefficients: {d: 0}
fit: {formula: y ~ d, errors: [classical, hc0, hc1, hc2, hc3]}
vary: {truth.parameters.sigma: [0.5, 0.85, 1]}
