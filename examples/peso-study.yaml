# Maximum likelihood against GMM under a peso problem, on the same samples. It takes about seven minutes of CPU time.
method: peso.monte-carlo
replications: 500
sample_size: 200
truth: {sigma_eps: 0.05}
fit: {estimator: [ml, linear, polynomial]}
