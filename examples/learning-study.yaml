# Size and power of supF, with errors that are independent or that last within a cohort.
method: learning.monte-carlo
replications: 400
truth: {k: 1}
vary:
  truth.errors: [e1, e2]
  truth.beta: [0, 0.3, 0.6]
