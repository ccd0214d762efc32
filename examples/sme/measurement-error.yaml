# The data have noise, which leaves the means of these two moments alone. So the fitted model need not simulate it.
method: sme.monte-carlo
replications: 200
sample_size: 2000
truth:
  model:
    parameters: {rho: 0.7, sigma: 1}
    shocks: [e, noise]
    equations:
      - signal = rho * signal(-1) + sigma * e
      - y = signal + noise
    observed: [y]
fit:
  model:
    base: ar1
    parameters: {mu: 0}
    moments: [y * y(-1), y * y(-2), y * y(-3)]
    measurement_error: true
