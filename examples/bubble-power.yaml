# How often a 10% test rejects a fixed root when the root is random with the same mean.
method: bubbles.monte-carlo
replications: 2000
tested: fixed-root
fit: {tail: two-sided, level: 0.9, second_statistic: true}
vary:
  truth.growth: [-0.5, 0, 0.25]
  truth.lambda: {from: 0, to: 1, points: 9}
