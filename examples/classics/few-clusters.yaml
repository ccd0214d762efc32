# The size of tests with few clusters: Cameron, Gelbach and Miller (2008).
method: regression.monte-carlo
replications: 20000
sample_size: 30
truth:
  model:
    parameters: {heteroskedastic: 0}
    shocks: {a: normal per unit, c: normal per unit, w: normal, e: normal}
    equations:
      - x = a + w
      - y = x + c + if(heteroskedastic, 3 * abs(x), 1) * e
  coefficients: {x: 1}
fit:
  - {formula: y ~ x, cluster: unit, errors: [cr1, cr3, wild, wild-webb]}
  - {formula: y ~ x, cluster: unit, errors: [classical, cr1, cr3], critical_values: normal, name: normal}
vary: {units: [5, 10, 30], truth.parameters.heteroskedastic: [0, 1]}
