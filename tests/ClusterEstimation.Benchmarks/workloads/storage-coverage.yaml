# Bootstrap intervals in the paper's shortest samples.
method: storage.monte-carlo
replications: 1000
sample_size: 100
estimators: [one-step]
fit: {draws: 999, interval: widened}
vary: {truth.design: [1, 2, 3]}
