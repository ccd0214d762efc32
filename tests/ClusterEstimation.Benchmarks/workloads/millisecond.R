# A replication of about a millisecond. Run alone, it times a bare loop of them, or future.apply's with so many workers.

generate <- function(p) {
  x <- matrix(rnorm(5 * p$n), ncol = 5)
  list(x = x, y = rowSums(x) + rnorm(p$n))
}

analyse <- function(sample, p) {
  slopes <- vapply(seq_len(p$draws), function(draw) {
    rows <- sample.int(p$n, replace = TRUE)
    .lm.fit(sample$x[rows, ], sample$y[rows])$coefficients[1]
  }, 0)
  list(slope = c(estimate = mean(slopes), se = sqrt(mean((slopes - mean(slopes))^2))))
}

given <- as.numeric(commandArgs(trailingOnly = TRUE))
if (length(given) == 4) {
  p <- list(n = given[3], draws = given[4])
  replicate_once <- function(i) analyse(generate(p), p)
  start <- proc.time()[[3]]
  found <- if (given[2] == 1) {
    set.seed(1)
    lapply(seq_len(given[1]), replicate_once)
  } else {
    future::plan(future::multicore, workers = given[2])
    future.apply::future_lapply(seq_len(given[1]), replicate_once, future.seed = 1L)
  }
  cat(proc.time()[[3]] - start, mean(vapply(found, function(one) one$slope[["se"]], 0)), "\n")
}
