# Brock's asset-pricing model with a taste shock, log utility and full depreciation, in closed form. lnd and lnp are the log dividend and log price.
parameters:
  phi: {start: 0.36, min: 0.05, max: 0.9}
  delta: {start: 0.95, min: 0.5, max: 0.995}
  rho_z: {start: 0.8, min: 0, max: 0.995}
  sigma_z: {start: 0.05, min: 1e-4, max: 1}
  rho_u: {start: 0.7, min: 0, max: 0.98}
  sigma_u: {start: 0.05, min: 1e-4, max: 0.5}
solver: brock-taste-closed-form
shocks: [ez, eu]
initial: {lnk: log(delta * phi) / (1 - phi)}
equations:
  - lnz = rho_z * lnz(-1) + sigma_z * ez
  - lnu = rho_u * lnu(-1) + sigma_u * eu
  - lnq = lnz + phi * lnk(-1)
  - lnk = lnq + log_saving(lnu)
  - lnd = log(1 - phi) + lnq
  - lnp = lnd + log_price_dividend(lnu)
observed: [lnd, lnp]
derived:
  - x = lnd - mean(lnd)
  - v = lnp - lnd - mean(lnp - lnd)
moments: [x, x^2, x * x(-1), x * x(-2), v, v^2, v * v(-1), x * v(-1)]
