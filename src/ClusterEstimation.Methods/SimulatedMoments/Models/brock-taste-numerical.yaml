# Brock's asset-pricing model with a taste shock, through the numerical solver. lnd and lnp are the log dividend and log price.
parameters:
  phi: {start: 0.36, min: 0.05, max: 0.9}
  delta: {start: 0.95, min: 0.5, max: 0.995}
  rho_z: {start: 0.8, min: 0, max: 0.995}
  sigma_z: {start: 0.05, min: 1e-4, max: 1}
  rho_u: {start: 0.7, min: 0, max: 0.98}
  sigma_u: {start: 0.05, min: 1e-4, max: 0.5}
  alpha: 1    # risk aversion
  mu: 0       # the share of capital that survives a period
solver: brock-taste
shocks: [ez, eu]
initial: {lnk: log(delta * phi / (1 - delta * mu)) / (1 - phi)}
equations:
  - lnz = rho_z * lnz(-1) + sigma_z * ez
  - lnu = rho_u * lnu(-1) + sigma_u * eu
  - lnq = lnz + phi * lnk(-1)
  - lnk = log(exp(lnq) + mu * exp(lnk(-1))) + log_saving(lnk(-1), lnz, lnu)
  - lnd = log(1 - phi) + lnq
  - lnp = lnd + log_price_dividend(lnk(-1), lnz, lnu)
observed: [lnd, lnp]
derived:
  - x = lnd - mean(lnd)
  - v = lnp - lnd - mean(lnp - lnd)
moments: [x, x^2, x * x(-1), x * x(-2), v, v^2, v * v(-1), x * v(-1)]
