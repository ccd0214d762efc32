# With few clusters, how often does a 5% t-test reject a true null?
method: regression.monte-carlo
replications: 20000
sample_size: 30                       # rows in each cluster
truth:
  model:
    shocks: {a: normal per unit, c: normal per unit, w: normal, e: normal}
    equations: [x = a + w, y = x + c + e]
  coefficients: {x: 1}
fit: {formula: y ~ x, cluster: unit, errors: [cr1, cr3, wild-webb]}
vary: {units: [5, 10, 15, 20, 30, 50]}
report:
  labels: {units: Clusters, ols/cr1: Clustered (CR1), ols/cr3: Jackknife (CR3), ols/wild-webb: Wild bootstrap}
