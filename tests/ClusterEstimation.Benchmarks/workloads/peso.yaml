method: peso.monte-carlo
replications: 9000
truth: {sampler: rejection}
fit: {estimator: [linear, polynomial, optimal]}
vary:
  truth.delta: [0, 0.5, 1]
  sample_size: [50, 100, 1000]
