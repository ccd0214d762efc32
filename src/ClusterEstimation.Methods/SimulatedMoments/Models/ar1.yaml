# A first-order autoregression.
parameters:
  mu: {start: 0}
  rho: {start: 0.5, min: -0.995, max: 0.995}
  sigma: {start: 1, min: 1e-6}
shocks: [e]
initial: {y: mu}
equations:
  - y = mu + rho * (y(-1) - mu) + sigma * e
observed: [y]
derived:
  - x = y - mean(y)
moments: [x, x^2, x * x(-1), x * x(-2)]
