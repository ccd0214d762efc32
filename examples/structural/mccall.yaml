# McCall's search model, whose reservation wage is a root. Which benefit b leaves 78% of workers in a job? It is 0.5.
method: sme.fit
model:
  parameters:
    b: {start: 0.3, min: 0, max: 1}
    beta: 0.95
    s: 0.3
  constants:
    w:
      solves: w = b + beta / (1 - beta) * (exp(s^2 / 2) * normcdf(s - log(w) / s) - w * normcdf(-log(w) / s))
      min: 0.01
      max: 10
  shocks: {z: normal, u: uniform}
  equations:
    - works = if(works(-1), u > 0.05, exp(s * z) > w)
  moments:
    - {simulated: mean(works), data: 0.7779, se: 0.01}
ratio: 200
