# The New Keynesian model as its three equations, with its solution and impulse responses. It made keynesian.csv.
method: sme.simulate
sample_size: 400
model:
  parameters: {beta: 0.99, kappa: 0.1275, phi: 1.5, phi_x: 0.125, rho_d: 0.8, s_v: 0.25, s_d: 0.5, s_u: 0.2}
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
