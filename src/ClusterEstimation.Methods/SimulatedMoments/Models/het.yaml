# An autoregression whose shocks grow with its level: Duffie and Singleton (1990), eq. (4.8).
parameters:
  xi: {start: 0.2, min: 0.001, max: 10}
  rho: {start: 0.8, min: -0.995, max: 0.995}
  sigma: {start: 0.15, min: 0.001, max: 10}
  gamma: {start: 0.5, min: 0, max: 0.99}
shocks: [e]
initial: {z: xi / (1 - rho)}
equations:
  - z = xi + rho * z(-1) + sigma * e * max(z(-1), 0.01)^gamma
observed: [z]
derived:
  - x = z - mean(z)
  - d = abs(z - z(-1))
moments: [x, x^2, d, d^2, d * x(-1)]
