# A line is removed from the data and from each simulated path, so that both have the same bias.
method: sme.monte-carlo
replications: 200
sample_size: 200
truth:
  model:
    parameters: {rho: 0.8, sigma: 1}
    shocks: [e]
    equations:
      - cycle = rho * cycle(-1) + sigma * e
      - y = 1 + 0.05 * time + cycle
    observed: [y]
fit:
  ratio: 32
  model:
    base: ar1
    parameters: {mu: 0}
    detrend: [y]
    moments: [y^2, y * y(-1)]
