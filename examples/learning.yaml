# Do cohorts weight their own recent experience more? The panel is simulated, with beta = 0.6 and gamma = 3.
method: learning.fit
panel: {file: simulated-panel.csv}
series: {file: simulated-series.csv}
lag: 1
