# Brock's economy with risk aversion of 2 and durable capital, which has no closed form. It is solved anew at each trial value.
method: sme.monte-carlo
replications: 100
truth:
  model:
    base: brock-numerical
    parameters: {alpha: 2, mu: 0.9}
