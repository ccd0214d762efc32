# The within estimator of this root averages 0.24, and matching it in simulated panels finds 0.6.
# The same model fits the log wages of PSID7682, in R's package AER, once each year's mean is taken out.
method: sme.monte-carlo
replications: 500
units: 100
sample_size: 6
truth:
  model:
    parameters:
      rho: {start: 0.6, min: -0.99, max: 1}
    shocks: {a: normal per unit, e: normal}
    initial:
      x: e / sqrt(max(1 - rho^2, 1e-6))
    burn: 0
    equations: [x = rho * x(-1) + e, y = a + x]
    observed: [y]
    moments: ['ols(within(y), within(y(-1)))']
