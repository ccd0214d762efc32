# A threshold autoregression, fitted to a simulated series. docs/tutorials/model.md goes through it.
method: sme.fit
data: {file: threshold.csv, column: growth}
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
