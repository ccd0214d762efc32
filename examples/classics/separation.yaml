# In small samples a likelihood often has no maximum. Those samples are counted, and give no estimate.
method: regression.monte-carlo
replications: 20000
truth:
  model:
    shocks: {x1: normal, x2: normal, x3: normal, coin: bernoulli(0.5)}
    equations:
      - d = time <= sample_size / 2
      - mu = if(d, 0.4, 0.1)
      - y = bernoulli(mu)
      - count = poisson(mu)
fit:
  - {name: normal, formula: coin ~ x1 + x2 + x3, estimator: [logit, probit], coefficients: {x1: 0}}
  - {name: logit, formula: y ~ d, estimator: logit, coefficients: {d: log(0.4 / 0.6) - log(0.1 / 0.9)}}
  - {name: probit, formula: y ~ d, estimator: probit, coefficients: {d: norminv(0.4) - norminv(0.1)}}
  - {name: poisson, formula: count ~ d, estimator: poisson, coefficients: {d: log(0.4 / 0.1)}}
vary: {sample_size: [12, 40]}
