# An AR(1) fitted to the threshold series, with a parametric bootstrap.
method: sme.fit
data: {file: threshold.csv, column: growth}
model: ar1
ratio: 20
draws: 399
