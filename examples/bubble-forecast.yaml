# Bounds lambda with the second statistic, traces the set's edge, and forecasts over the set.
method: bubbles.confidence-set
data: {file: simulated-bubble.csv}
phi: {from: -2, to: 1, points: 31}
lambda: {from: 0, to: 1.5, points: 31}
draws: 3999
second_statistic: true
refine: 3
forecast: {horizon: 12, growth: [1, 2]}
