# The baseline's 450 panels: Table 2, panel B, with both kinds of error and the wild bootstrap.
method: learning.monte-carlo
replications: 150
truth: {k: 2, beta: 0}
bootstraps: [wild]
interval: false
vary: {truth.scenario: [s1, s2, s3]}
