# Makes the series in simulated-bubble.csv: it is this job's sample.csv, with the column y renamed.
method: bubbles.simulate
seed: 1
sample_size: 300
phi: -0.2
lambda: 0.5
