# One function for each command.

clest_run <- function(job, data = NULL, set = list(), out = NULL, threads = NULL, quiet = FALSE, report = TRUE) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  folder <- if (is.null(out)) file.path(scratch, "out") else path.expand(out)
  given <- prepare_job(job, data, set, scratch)
  arguments <- c("run", given$arguments, "--json", as_options(out = folder, threads = threads))
  if (!report) arguments <- c(arguments, "--no-report")
  with_partial(call_program(arguments, given$input, quiet), function() {
    if (file.exists(file.path(folder, "partial", "result.json"))) clest_read(file.path(folder, "partial"))
  })
  warned(clest_read(folder))
}

clest_check <- function(job, data = NULL, set = list(), quiet = FALSE) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  given <- prepare_job(job, data, set, scratch)
  text <- call_program(c("check", given$arguments), given$input, quiet)
  if (!quiet) writeLines(text)
  invisible(text)
}

clest_submit <- function(job, data = NULL, set = list(), cluster = NULL, key = NULL, priority = NULL, extend = NULL,
                         quiet = FALSE) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  given <- prepare_job(job, data, set, scratch)
  options <- as_options(cluster = cluster, key = key, priority = priority, extend = extend)
  jsonlite::parse_json(call_program(c("submit", given$arguments, "--json", options), given$input, quiet))$id
}

clest_status <- function(id, cluster = NULL) jsonlite::parse_json(about("status", id, cluster))

clest_cancel <- function(id, cluster = NULL) jsonlite::parse_json(about("cancel", id, cluster))

clest_wait <- function(id, cluster = NULL, out = NULL, quiet = FALSE) {
  with_partial(about("watch", id, cluster, quiet = quiet), function() {
    if (clest_status(id, cluster)$designs_done > 0) fetch(id, cluster, out, partial = TRUE)
  })
  warned(fetch(id, cluster, out, partial = FALSE))
}

clest_result <- function(id, partial = FALSE, cluster = NULL, out = NULL) warned(fetch(id, cluster, out, partial))

fetch <- function(id, cluster, out, partial) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  folder <- if (is.null(out)) file.path(scratch, "out") else path.expand(out)
  about("result", id, cluster, c(as_options(out = folder), if (partial) "--partial"))
  clest_read(folder)
}

about <- function(command, id, cluster, more = NULL, quiet = FALSE) {
  call_program(c(command, "--json", as_options(cluster = cluster), more, "--", id), quiet = quiet)
}

# The error of a job that failed carries the designs that it did finish.
with_partial <- function(work, find_partial) {
  tryCatch(work, clest_job_failed = function(error) {
    error$partial <- find_partial()
    stop(error)
  })
}

as_options <- function(...) {
  values <- Filter(Negate(is.null), list(...))
  sprintf("--%s=%s", names(values), vapply(values, format, "", scientific = FALSE))
}

warned <- function(result) {
  for (i in seq_len(nrow(result$warnings))) {
    warning(warningCondition(result$warnings$message[i], code = result$warnings$code[i], class = "clest_warning"))
  }
  result
}

new_scratch <- function() {
  folder <- tempfile("clest-")
  dir.create(folder)
  folder
}
