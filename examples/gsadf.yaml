# Tests a simulated price-rent ratio for explosive episodes, and dates them. Its crash is abrupt enough to draw the warning for suspect data.
method: bubbles.gsadf
data: {file: simulated-ratio.csv}
lags: 1
