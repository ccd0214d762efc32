# The panel in states.csv: a policy that raises y by 0.5, and that states adopt at different dates, or never.
method: regression.simulate
units: 40
sample_size: 12
model:
  parameters: {effect: 0.5, rho: 0.6}
  shocks: {a: normal per unit, start: uniform per unit, trend: normal per time, w: normal, e: normal}
  equations:
    - policy = time > 2 + 16 * start
    - income = a + w
    - u = rho * u(-1) + e
    - y = effect * policy + 0.3 * income + a + trend + u
  observed: [y, policy, income]
