# Size and power of RESET and the sup test.
method: peso.monte-carlo
replications: 1000
truth: {sigma_eps: 0.05}
fit: {estimator: [], draws: 199}
vary:
  truth.delta: [0, 0.025, 0.05, 0.1]
  truth.rho_eps: [0, 0.8]
