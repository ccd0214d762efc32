# Is there a bubble in this series? A confidence set for the drift (phi) and randomness (lambda) of its root.
# The series is SIMULATED, by simulate-bubble.yaml, with phi = -0.2 and lambda = 0.5.
method: bubbles.confidence-set
data: {file: simulated-bubble.csv, column: simulated}
phi: {from: -1, to: 1, points: 101}
lambda: {from: 0, to: 2, points: 51}
draws: 9999
level: 0.9
