# Hansen's grid-t interval for the root of an AR(1). The series is simulated, with rho = 0.7. set.R is the same in R.
method: script.confidence-set
script: set.py
data: {file: series.csv, column: y}
over: {rho: {from: 0.4, to: 0.98, points: 30}}
parameters: {n: 100}
