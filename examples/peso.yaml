# Does y allow for a shift in x that the sample never shows? The data are simulated, with alpha = 0.952, beta = 1, delta = 0.5 and c = 0.193.
method: peso.fit
data: {file: simulated-peso.csv, y: y, x: x}
estimator: ml
