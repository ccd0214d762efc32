# A panel probit with an observed regressor and a shock for each unit. The truth is -0.3 and 0.8.
# Mroz's cross-section, PSID1976 in R's package AER, is fitted in the same way with no unit.
method: sme.fit
data: {file: panel.csv, unit: id}
model:
  parameters: {b1: {start: 0}, b2: {start: 0}}
  shocks: {a: normal per unit, e: normal}
  given: [x]
  equations:
    - works = b1 + b2 * x + 0.6 * a + 0.8 * e > 0
  observed: [works]
  moments: [works, works * x]
intervals: wald    # the default here is a bootstrap, which takes a few seconds
