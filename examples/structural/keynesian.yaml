# Recovers six parameters of the model in keynesian-simulate.yaml from deviations and correlations.
method: sme.fit
data: {file: keynesian.csv}
model:
  parameters:
    beta: 0.99
    phi_x: 0.125
    kappa: {start: 0.2, min: 0.001, max: 1}
    phi: {start: 2, min: 0, max: 5}
    rho_d: {start: 0.6, min: 0, max: 0.98}
    s_v: {start: 0.4, min: 0.01}
    s_d: {start: 0.4, min: 0.01}
    s_u: {start: 0.4, min: 0.01}
  shocks: [e_v, e_d, e_u]
  system:
    - x = x(1) - (i - pi(1)) + d
    - pi = beta * pi(1) + kappa * x + u
    - i = phi * pi + phi_x * x + v
  equations:
    - v = 0.5 * v(-1) + s_v * e_v
    - d = rho_d * d(-1) + s_d * e_d
    - u = 0.3 * u(-1) + s_u * e_u
  observed: [x, pi, i]
  moments: [sd(x), sd(pi), sd(i), 'cor(x, pi)', 'cor(x, i)', 'cor(pi, i)', 'cor(x, x(-1))', 'cor(pi, pi(-1))']
ratio: 24
covariance: model
intervals: wald    # the default here is a bootstrap, which takes a few seconds
