# Simulated moments for an AR(1). The series is simulated, with rho = 0.7 and sigma = 1. search.R is the same in R.
method: script.search
script: search.py
data: {file: series.csv, column: y}
over: {rho: {from: 0, to: 0.95, points: 11}, sigma: {from: 0.5, to: 2, points: 11}}
parameters: {paths: 20}
