library(testthat)
library(clest)

test_check("clest")
