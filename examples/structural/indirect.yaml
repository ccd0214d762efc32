# Indirect inference: an MA(1) is fitted by matching the slopes of an AR(3). The truth is 0.2, 0.5 and 1.1.
method: sme.fit
data: {file: ma1.csv}
model:
  base: ma1
  derived: ~
  moments:
    - mean(y)
    - sd(y)
    - ols(y, y(-1), y(-2), y(-3))
prewhite: false
