method: peso.monte-carlo
replications: 300
truth: {sigma_eps: 0.05}
fit: {estimator: [linear], draws: 199}
