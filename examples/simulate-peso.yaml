# Made simulated-peso.csv, as sample.csv: the paper's design, with noise in y.
method: peso.simulate
sample_size: 202
sigma_eps: 0.05
