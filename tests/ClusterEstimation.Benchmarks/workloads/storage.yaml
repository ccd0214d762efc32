# The work of baselines/storage.py bench: solve once, then simulate, fit and compute sandwich errors.
method: storage.monte-carlo
replications: 6000
sample_size: 500
truth: {design: 1}
estimators: [one-step]
