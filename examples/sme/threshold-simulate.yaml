# Makes threshold.csv: growth that is more persistent in a contraction than in an expansion.
method: sme.simulate
sample_size: 800
model:
  parameters: {mu: 0.3, low: 0.7, high: 0.2, sigma: 1}
  shocks: [e]
  equations:
    - growth = mu + if(growth(-1) < 0, low, high) * growth(-1) + sigma * e
  observed: [growth]
