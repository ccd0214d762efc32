# How the fit of threshold.yaml behaves in samples of its size, if its estimates are the truth.
method: sme.monte-carlo
replications: 1000
sample_size: 800
truth:
  parameters: {mu: 0.21, low: 0.72, high: 0.34, sigma: 1.06}
  model:
    parameters:
      mu: {start: 0}
      low: {start: 0.5, min: -0.98, max: 0.98}
      high: {start: 0.5, min: -0.98, max: 0.98}
      sigma: {start: 0.5, min: 0.01}
    shocks: [e]
    equations:
      - y = mu + low * min(y(-1), 0) + high * max(y(-1), 0) + sigma * e
    observed: [y]
    derived:
      - x = y - mean(y)
    moments:
      - x
      - x^2
      - x * min(y(-1), 0)
      - x * max(y(-1), 0)
      - x * x(-2)
