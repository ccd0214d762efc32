# The workload of the baseline's "bench grid": 8,181 cells, 9,999 draws each, T = 300.
method: bubbles.confidence-set
data: {file: ../../../examples/simulated-bubble.csv}
alpha: 0.5
phi: {from: -1, to: 1, points: 101}
lambda: {from: 0, to: 2, points: 81}
draws: 9999
