# The data are monthly averages. Taking them for end-of-month values makes kappa and sigma far too small.
method: sme.monte-carlo
replications: 200
sample_size: 2000
truth:
  model: {base: cir, aggregate: average}
vary:
  fit.model: [{base: cir, aggregate: average}, cir]
