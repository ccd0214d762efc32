skip_if_not(nzchar(Sys.which(Sys.getenv("CLEST", "clest"))), "needs the clest program")

quietly <- function(work) suppressWarnings(suppressMessages(work), classes = "clest_warning")

spread <- function(y) sd(y) / sqrt(length(y))
generate <- function(p) p$mu + rnorm(p$n)
analyse <- function(sample, p) list(mu = c(estimate = mean(sample), se = spread(sample)))

study <- function(...) {
  job <- list(
    method = "script.monte-carlo", script = list(generate = generate, analyse = analyse),
    parameters = list(mu = 1 / 3, n = 100), truth = list(mu = "mu")
  )
  job[names(list(...))] <- list(...)
  job
}

failing_campaign <- function() {
  renaming <- function(sample, p) stats::setNames(sample[1], if (p$n == 5) "mu" else "other")
  study(script = list(generate = generate, analyse = renaming), outputs = list(mu = "estimate"),
        vary = list(parameters.n = c(5, 4)))
}

test_that("functions bring their helpers, and numbers all their digits", {
  found <- quietly(clest_run(study(replications = 4000)))
  sd <- subset(found$tables$summary, statistic == "sd")
  expect_lt(abs(sd$value - 0.1), 4 * sd$mc_se)
  expect_identical(found$values$true_mu, 1 / 3)
})

test_that("a run with no report has the same numbers", {
  job <- list(method = "bubbles.simulate")
  bare <- quietly(clest_run(job, report = FALSE))
  expect_identical(bare$tables, quietly(clest_run(job))$tables)
  expect_identical(bare$report, "")
})

test_that("a function that does not stand alone is refused", {
  outside <- 3
  job <- study(script = list(generate = function(p) outside, analyse = analyse))
  expect_error(clest_run(job), "generate uses outside from outside", class = "clest_input_error")
})

test_that("a script gets S3 methods, parameters and columns as they were", {
  coef.shifted <- function(object, ...) 7 # nolint: object_name_linter.
  criterion <- function(p, data) {
    stopifnot(
      coef(structure(list(), class = "shifted")) == 7,
      identical(p$wide, matrix(c(1, 0, 5, 1), 2)), identical(p$tall, matrix(c(1, 2))), identical(p$v, c(a = 1, b = 2)),
      identical(data$f, factor(c("2", "1", NA), c("2", "1"))), identical(data$id, c("01", NA, "NA")),
      identical(data$flag, c(TRUE, NA, FALSE)), identical(data$y, c(1, -Inf, NaN))
    )
    (p$x - 1)^2
  }
  frame <- data.frame(y = c(1, -Inf, NA), f = factor(c(2, 1, NA), 2:1), id = c("01", NA, "NA"))
  frame$flag <- c(TRUE, NA, FALSE)
  job <- list(
    method = "script.search", script = list(criterion = criterion), over = list(x = 0:2), starts = 0,
    parameters = list(wide = matrix(c(1, 0, 5, 1), 2), tall = matrix(c(1, 2)), v = c(a = 1, b = 2))
  )
  expect_equal(quietly(clest_run(job, data = frame))$tables$estimates$estimate, 1)
  expect_error(clest_run(job, set = list(parameters.v = frame)), "holds a data.frame", class = "clest_input_error")
})

test_that("a regression on a data frame is lm's", {
  frame <- transform(iris, x = replace(Petal.Length / 7, 3, NA), y = sqrt(Sepal.Length))
  found <- quietly(clest_run(list(method = "regression.fit", formula = y ~ x | Species), data = frame))
  expect_equal(found$tables$estimates$estimate, coef(lm(y ~ x + Species, frame))[["x"]], tolerance = 1e-12)
})

test_that("a series keeps its dates, from a list or a file", {
  job <- list(method = "bubbles.gsadf", draws = 199)
  monthly <- quietly(clest_run(job, data = log(AirPassengers)))
  expect_match(toString(monthly$findings), "1949-01 to 1960-12")

  file <- tempfile(fileext = ".yaml")
  writeLines("{method: bubbles.gsadf, data: {file: absent.csv}}", file)
  dated <- data.frame(date = seq(as.Date("1949-01-01"), by = "month", length.out = 144), y = c(log(AirPassengers)))
  backwards <- quietly(clest_run(file, data = dated[144:1, ], set = list(draws = 199)))
  expect_identical(backwards$job$data$sha256, monthly$job$data$sha256)
})

test_that("errors and warnings are R's own", {
  expect_error(clest_run(study(sed = 2)), "Did you mean 'seed'", class = "clest_input_error")
  expect_warning(clest_run(study(replications = 99), quiet = TRUE), "fewer than 100", class = "clest_warning")
  failure <- tryCatch(quietly(clest_run(failing_campaign())), clest_job_failed = identity)
  expect_true(failure$partial$partial)
  expect_equal(unique(failure$partial$tables$summary$parameters.n), 5)
})

test_that("a notebook gets the report", {
  skip_if_not_installed("repr")
  shown <- repr::repr_html(quietly(clest_run(study(replications = 200))))
  expect_match(shown, "^<iframe [^<]*&lt;svg[^<]*</iframe>$")
})

test_that("an interrupt stops the run, and the same call resumes", {
  skip_on_os("windows")
  out <- tempfile()
  interrupt_when <- function(is_time) {
    tryCatch(
      withCallingHandlers(clest_run(study(replications = 1e9), out = out), message = function(said) {
        if (is_time(conditionMessage(said))) tools::pskill(Sys.getpid(), tools::SIGINT)
        invokeRestart("muffleMessage")
      }),
      interrupt = function(condition) "stopped"
    )
  }
  has_saved <- function(said) length(list.files(out, "pieces", all.files = TRUE, recursive = TRUE)) > 0
  expect_identical(interrupt_when(has_saved), "stopped")

  # A run that was still going would have kept the folder locked.
  expect_identical(interrupt_when(function(said) grepl("Resumed", said)), "stopped")
})

test_that("a cluster gives the same tables", {
  skip_if_not(nzchar(Sys.getenv("CLEST_CLUSTER")), "needs a cluster that runs scripts")
  id <- quietly(clest_submit(study(name = "from-r")))
  expect_identical(clest_status("from-r")$id, id)
  expect_identical(quietly(clest_wait(id))$tables, quietly(clest_run(study()))$tables)

  failing <- quietly(clest_submit(failing_campaign()))
  failure <- tryCatch(quietly(clest_wait(failing)), clest_job_failed = identity)
  expect_identical(failure$partial$tables, quietly(clest_result(failing, partial = TRUE))$tables)
  expect_identical(clest_cancel(quietly(clest_submit(study(replications = 1e9))))$state, "cancelled")
})
