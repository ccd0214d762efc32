method: storage.monte-carlo
replications: 1200
keep: 1000
sample_size: 50
estimators: [one-step]
fit: {box: 0.3}
