# Classical and robust errors where the variance grows with the regressor. study.R is the same study in R.
method: script.monte-carlo
script: study.py
replications: 2000
parameters: {n: 50, beta: 1}
truth: {slope: beta}
vary: {parameters.n: [25, 100]}
