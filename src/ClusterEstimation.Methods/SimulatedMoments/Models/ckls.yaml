# The diffusion of Chan, Karolyi, Longstaff and Sanders, in Euler steps, for monthly rates in percent a year. Fixing gamma at 0 gives Vasicek's.
parameters:
  kappa: {start: 1, min: 0.02, max: 10}
  theta: {start: 6, min: 0.01, max: 30}
  sigma: {start: 0.5, min: 0.001, max: 10}
  gamma: {start: 0.75, min: 0, max: 2}
constants:
  dt: 1 / 12
  h: dt / substeps
substeps: 4
burn: 300
shocks: [e]
initial: {r: theta}
equations:
  - r = r(-1) + kappa * h * (theta - r(-1)) + sigma * sqrt(h) * e * max(r(-1), 0)^gamma
observed: [r]
derived:
  - x = r - mean(r)
  - d = abs(r - r(-1))
moments: [x, x^2, d, d^2, d * x(-1)]
