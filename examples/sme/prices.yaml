# A claim to the next dividend. The fit never computes its price: it matches the price in the data to the discounted payoff in the simulation.
method: sme.monte-carlo
replications: 200
truth:
  model:
    parameters: {rho: 0.6, sigma: 0.2, delta: 0.95}
    shocks: [e]
    equations:
      - z = rho * z(-1) + sigma * e
      - price = delta * exp(rho * z + sigma^2 / 2)
    observed: [z, price]
fit:
  model:
    parameters:
      rho: {start: 0.5, min: -0.98, max: 0.98}
      sigma: {start: 0.1, min: 0.001}
      delta: {start: 0.9, min: 0.5, max: 1.5}
    shocks: [e]
    equations:
      - z = rho * z(-1) + sigma * e
    observed: [z, price]
    prices: {price: delta * exp(z(1))}
    moments: [z^2, z * z(-1), price, price * z]
