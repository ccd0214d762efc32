method: storage.monte-carlo
sample_size: 1000
keep: 1000
vary: {replications: [20, 30, 12000]}
