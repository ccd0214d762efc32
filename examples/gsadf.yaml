# Tests a simulated price-rent ratio for explosive episodes, and dates them.
method: bubbles.gsadf
data: {file: simulated-ratio.csv}
lags: 1
