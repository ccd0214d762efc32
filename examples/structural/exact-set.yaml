# An exact 90% set for the root of inflation. The slope's law depends on no other parameter.
method: sme.confidence-set
data: {file: macro.csv, column: infl}
model:
  parameters:
    rho: {start: 0.5, min: 0, max: 1}
  shocks: [e]
  initial:
    y: e / sqrt(max(1 - rho^2, 1e-6))
  burn: 0
  equations: [y = rho * y(-1) + e]
  observed: [y]
  moments: ['ols(y, y(-1))']
over: [rho]
test: monte-carlo
draws: 9999
level: 0.9
