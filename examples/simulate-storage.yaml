# Makes the prices in simulated-prices.csv: they are the first two columns of this job's sample.csv.
method: storage.simulate
design: 1
sample_size: 120
