# The baseline's study, with its model given as equations.
method: sme.monte-carlo
replications: 1000
sample_size: 1001
truth:
  model:
    parameters:
      kappa: {start: 1, min: 0.02, max: 10}
      theta: {start: 6, min: 0.01, max: 30}
      sigma: {start: 0.8, min: 0.001, max: 10}
    constants: {h: 1 / 48}
    substeps: 4
    burn: 300
    shocks: [e]
    initial: {r: theta}
    equations:
      - r = r(-1) + kappa * (theta - r(-1)) * h + sigma * sqrt(max(r(-1), 0)) * sqrt(h) * e
    observed: [r]
    derived:
      - x = r - mean(r)
      - d = abs(r - r(-1))
    moments: [x, x^2, d, d^2, d * x(-1)]
fit:
  start: {kappa: 0.7, theta: 5, sigma: 1}
  ratio: 16
  lag: 30
  prewhite: false
  steps: narrow    # The baseline does not check for a rough criterion in a study.
