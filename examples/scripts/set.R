# A test to invert. p holds the cell and the job's parameters. statistic gets the data, and then each sample.

generate <- function(p) {
  shocks <- rnorm(p$n)
  shocks[1] <- shocks[1] / sqrt(1 - p$rho^2)
  as.numeric(filter(shocks, p$rho, method = "recursive"))
}

statistic <- function(sample, p) {
  now <- sample[-1] - mean(sample[-1])
  before <- sample[-length(sample)] - mean(sample[-length(sample)])
  root <- sum(before * now) / sum(before^2)
  variance <- sum((now - root * before)^2) / (length(now) - 2)
  (root - p$rho) / sqrt(variance / sum(before^2))
}
