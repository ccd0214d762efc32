# A first-order moving average.
parameters:
  mu: {start: 0}
  theta: {start: 0.5, min: -1, max: 1}
  sigma: {start: 1, min: 1e-6}
shocks: [e]
equations:
  - y = mu + sigma * (e + theta * e(-1))
observed: [y]
derived:
  - x = y - mean(y)
moments: [x, x^2, x * x(-1), x * x(-2)]
