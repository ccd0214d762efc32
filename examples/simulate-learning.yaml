# Made simulated-panel.csv and simulated-series.csv, as panel.csv and series.csv.
method: learning.simulate
sample_size: 100
errors: e2
error_variance: 0.01
