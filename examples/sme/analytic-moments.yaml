# Two moments have known means, and only the third is simulated. If all were known, this would be GMM.
method: sme.monte-carlo
replications: 200
truth:
  model:
    base: ar1
    moments:
      - {data: y, mean: mu}
      - {data: y^2, mean: mu^2 + sigma^2 / (1 - rho^2)}
      - abs(y - y(-1))
