# The S set for the fit in euler.yaml. It is two rays, which no Wald interval resembles.
method: sme.confidence-set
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
over: [b]
