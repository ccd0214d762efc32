# Brock's asset-pricing model with log utility and full depreciation, in closed form. y is the log dividend, and lnk the log of what is saved.
parameters:
  phi: {start: 0.36, min: 0.05, max: 0.9}
  rho: {start: 0.8, min: 0, max: 0.995}
  sigma: {start: 0.05, min: 1e-4, max: 1}
  delta: 0.95
shocks: [e]
initial: {lnk: log(delta * phi) / (1 - phi)}
equations:
  - lnz = rho * lnz(-1) + sigma * e
  - lnq = lnz + phi * lnk(-1)
  - lnk = log(delta * phi) + lnq
  - y = log(1 - phi) + lnq
observed: [y]
derived:
  - x = y - mean(y)
moments: [x, x^2, x * x(-1), x * x(-2)]
