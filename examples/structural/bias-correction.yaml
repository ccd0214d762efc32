# Least squares understates the root of the bill rate. Matching it in samples of the data's own length removes the bias.
method: sme.fit
data: {file: macro.csv, column: tbill}
model:
  parameters:
    rho: {start: 0.9, min: 0, max: 1}
  shocks: [e]
  initial:
    y: e / sqrt(max(1 - rho^2, 1e-6))
  burn: 0
  equations: [y = rho * y(-1) + e]
  observed: [y]
  moments: ['ols(y, y(-1))']
ratio: 1000
