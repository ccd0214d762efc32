# Output and inflation, with a latent cost shock that has heavy tails.
method: sme.monte-carlo
replications: 200
truth:
  model:
    parameters:
      a: {start: 0.7, min: -0.98, max: 0.98}
      slope: {start: 0.4}
      rho: {start: 0.5, min: -0.98, max: 0.98}
      s_gap: {start: 1, min: 0.01}
      s_cost: {start: 0.5, min: 0.01}
    shocks: {demand: normal, supply: t(10)}
    equations:
      - gap = a * gap(-1) + s_gap * demand
      - cost = rho * cost(-1) + s_cost * supply
      - inflation = slope * gap + cost
    observed: [gap, inflation]
    moments: [gap^2, gap * gap(-1), inflation^2, inflation * inflation(-1), gap * inflation, gap * inflation(-1)]
