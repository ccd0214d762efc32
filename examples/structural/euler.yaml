# Plain GMM for the Euler equation of US consumption. The instruments are weak, and the fit says so.
method: sme.fit
data: {file: macro.csv}
model:
  parameters: {a: {start: 0}, b: {start: 1}}
  observed: [realint, dc, infl, dy]
  derived: [e = realint / 4 - a - b * dc]
  moments:
    - {data: e, mean: 0}
    - {data: e * realint(-2), mean: 0}
    - {data: e * infl(-2), mean: 0}
    - {data: e * dy(-2), mean: 0}
lag: 0
prewhite: false
