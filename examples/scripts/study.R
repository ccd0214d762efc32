# A Monte Carlo study. p holds the job's parameters, and R's generator is seeded for each replication.

generate <- function(p) {
  x <- rnorm(p$n)
  list(x = x, y = p$beta * x + abs(x) * rnorm(p$n))
}

# For each name, a number, or any of estimate, se, lower, upper and p_value.
analyse <- function(sample, p) {
  x <- sample$x - mean(sample$x)
  y <- sample$y - mean(sample$y)
  spread <- sum(x^2)
  slope <- sum(x * y) / spread
  residuals <- y - slope * x
  leverages <- 1 / length(x) + x^2 / spread
  classical <- sqrt(sum(residuals^2) / (length(x) - 2) / spread)
  robust <- sqrt(sum((x * residuals / (1 - leverages))^2)) / spread
  list(
    "classical/slope" = c(estimate = slope, se = classical),
    "hc3/slope" = c(estimate = slope, se = robust)
  )
}
