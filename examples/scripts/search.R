# A criterion to minimise. p holds the point and the job's parameters, and R's generator is the same at every point.

moments <- function(y) {
  y <- as.matrix(y)
  c(mean(y^2), mean(y[-1, ] * y[-nrow(y), ]))
}

criterion <- function(p, data) {
  shocks <- matrix(p$sigma * rnorm(length(data) * p$paths), ncol = p$paths)
  shocks[1, ] <- shocks[1, ] / sqrt(1 - p$rho^2)
  paths <- filter(shocks, p$rho, method = "recursive")
  sum((moments(data) - moments(paths))^2)
}
