# Stochastic volatility, for returns with mean zero. h is the log of the variance.
parameters:
  omega: {start: -0.736, min: -10, max: 10}
  beta: {start: 0.9, min: 0, max: 0.995}
  sigma: {start: 0.363, min: 0.01, max: 2}
shocks: [e1, e2]
initial: {h: omega / (1 - beta)}
equations:
  - h = omega + beta * h(-1) + sigma * e1
  - y = exp(h / 2) * e2
observed: [y]
moments: [abs(y), y^2, abs(y * y(-1)), abs(y * y(-3)), abs(y * y(-5)), abs(y * y(-10))]
