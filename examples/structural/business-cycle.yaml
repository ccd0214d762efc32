# Statistics after an HP filter: the size and persistence of the US business cycle, matched by a model of output growth.
method: sme.fit
data: {file: macro.csv, column: gdp}
model:
  parameters:
    rho: {start: 0.3, min: -0.95, max: 0.95}
    sigma: {start: 1, min: 0.01}
  shocks: [e]
  equations:
    - growth = rho * growth(-1) + sigma * e
    - gdp = gdp(-1) + growth
  observed: [gdp]
  derived:
    - cycle = hp(gdp, 1600)
  moments:
    - sd(cycle)
    - cor(cycle, cycle(-1))
covariance: model
intervals: wald    # the default here is a bootstrap, which takes a few seconds
