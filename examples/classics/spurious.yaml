# Two independent random walks look related, and Newey-West errors do not mend that: Granger and Newbold (1974).
method: regression.monte-carlo
replications: 20000
truth:
  model:
    shocks: [e, v]
    burn: 0
    equations: [y = y(-1) + e, x = x(-1) + v]
  coefficients: {x: 0}
fit:
  formula: y ~ x
  errors: [classical, newey-west]
  lag: 4
  statistics: {r2: r2, dw: dw}
vary: {sample_size: [50, 100]}
