# Permanent and transitory shocks in an unbalanced panel. The truth is 0.15 and 0.2.
method: sme.fit
data: {file: panel.csv, unit: id}
model:
  parameters:
    permanent: {start: 0.1, min: 0}
    transitory: {start: 0.1, min: 0}
  shocks: [e, u]
  burn: 0
  equations:
    - p = p(-1) + permanent * e
    - y = p + transitory * u
  observed: [y]
  derived: [d = y - y(-1)]
  moments: [d^2, d * d(-1), d * d(-2)]
