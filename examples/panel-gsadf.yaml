# Tests four simulated regions together for explosive episodes, and dates them.
method: bubbles.panel-gsadf
data: {file: simulated-regions.csv}
columns: [north, south, east, west]
lag_criterion: bic
max_lags: 4
draws: 999
