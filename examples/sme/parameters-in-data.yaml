# Moments of the residual, which depends on a parameter in the data as well as in the simulation.
method: sme.monte-carlo
replications: 200
truth:
  model:
    base: ar1
    derived:
      - residual = y - mu - rho * (y(-1) - mu)
    moments: [residual, residual * y(-1), abs(residual), residual * y(-2)]
