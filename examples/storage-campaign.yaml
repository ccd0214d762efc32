# How well can the storage model be estimated from short samples? Six designs, two estimators.
method: storage.monte-carlo
replications: 2000
estimators: [one-step, two-step]
vary:
  truth.design: [1, 3]
  sample_size: [100, 200, 500]
