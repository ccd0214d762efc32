# The trend and the saving rule of a one-sector economy. The data are simulated, by simulate-growth.yaml.
# Its beta is 0.95. The estimate is one standard error higher, and so above 1, which shows the warning for that.
method: growth.fit
data: {file: simulated-growth.csv}
rho: 2
