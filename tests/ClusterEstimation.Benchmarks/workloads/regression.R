# The three regression workloads as an R user would write them, with lm, sandwich and ivreg.
# Usage: Rscript regression.R hc|cluster|iv. It prints the replications and their CPU seconds.

hc <- function() {
  x <- matrix(rnorm(500), 100)
  data <- data.frame(x, y = 1 + rowSums(x) + abs(x[, 1]) * rnorm(100))
  fit <- lm(y ~ ., data)
  types <- c("const", "HC0", "HC1", "HC2", "HC3")
  vapply(types, function(type) sandwich::vcovHC(fit, type)[2, 2], numeric(1))
}

# Without the wild bootstrap, which our side has.
cluster <- function() {
  g <- rep(1:20, seq(6, 44, 2))
  data <- data.frame(x1 = rnorm(20)[g] + rnorm(500), x2 = rnorm(500))
  data$y <- 1 + data$x1 + data$x2 + rnorm(20)[g] + rnorm(500)
  fit <- lm(y ~ x1 + x2, data)
  c(sandwich::vcovCL(fit, g, "HC1")[2, 2], sandwich::vcovCL(fit, g, "HC3", cadjust = FALSE)[2, 2])
}

# Without LIML and the Anderson-Rubin test, which our side has.
iv <- function() {
  z <- matrix(rnorm(1000), 200)
  v <- rnorm(200)
  data <- data.frame(z, x = 0.1 * rowSums(z) + v)
  data$y <- 1 + data$x + 0.8 * v + 0.6 * rnorm(200)
  summary(AER::ivreg(y ~ x | X1 + X2 + X3 + X4 + X5, data = data), diagnostics = TRUE)$diagnostics
}

study <- switch(commandArgs(trailingOnly = TRUE), hc = hc, cluster = cluster, iv = iv)
replications <- 500
invisible(replicate(20, study()))
time <- system.time(replicate(replications, study()))
cat(sprintf('{"units": %d, "seconds": %f}\n', replications, time[["user.self"]] + time[["sys.self"]]))
