# Two-way fixed effects, with errors clustered by state in three ways. The true effect of the policy is 0.5.
method: regression.fit
data: {file: states.csv}
formula: y ~ policy + income | unit + time
cluster: unit
errors: [cr1, cr3, wild]
tests: [policy = 0.5]
