# The trend, stock-out threshold and interest rate behind a commodity's prices.
# The prices are SIMULATED, by simulate-storage.yaml, with lambda = 0.98, p* = 109.46 and gamma = 1.05.
method: storage.fit
data: {file: simulated-prices.csv, column: price}
