# Brock's asset-pricing model through the numerical solver. y is the log dividend, and lnk the log of what is saved.
parameters:
  phi: {start: 0.36, min: 0.05, max: 0.9}
  rho: {start: 0.8, min: 0, max: 0.995}
  sigma: {start: 0.05, min: 1e-4, max: 1}
  delta: 0.95
  alpha: 1    # risk aversion
  mu: 0       # the share of capital that survives a period
solver: brock
shocks: [e]
initial: {lnk: log(delta * phi / (1 - delta * mu)) / (1 - phi)}
equations:
  - lnz = rho * lnz(-1) + sigma * e
  - lnq = lnz + phi * lnk(-1)
  - lnk = log(exp(lnq) + mu * exp(lnk(-1))) + log_saving(lnk(-1), lnz)
  - y = log(1 - phi) + lnq
  - lnp = y + log_price_dividend(lnk(-1), lnz)
observed: [y]
derived:
  - x = y - mean(y)
moments: [x, x^2, x * x(-1), x * x(-2)]
