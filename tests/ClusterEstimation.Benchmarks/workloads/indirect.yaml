# The baseline's indirect inference on an MA(1) by an AR(3), with its model given as equations.
method: sme.monte-carlo
replications: 40000
sample_size: 250
truth:
  parameters: {mu: 0, theta: 0.5, sigma: 1}
  model:
    parameters:
      mu: {start: 0.1}
      theta: {start: 0.3, min: -1, max: 1}
      sigma: {start: 1.2, min: 0.01}
    shocks: [e]
    burn: 1
    equations:
      - y = mu + sigma * (e + theta * e(-1))
    observed: [y]
    moments:
      - mean(y)
      - sd(y)
      - ols(y, y(-1), y(-2), y(-3))
fit: {ratio: 16, lag: 4, prewhite: false}
