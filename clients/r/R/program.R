# Calls the clest program.

error_classes <- c("clest_job_failed", "clest_input_error", "clest_unreachable")

fail <- function(..., class = "clest_input_error") stop(errorCondition(paste0(...), class = c(class, "clest_error")))

# Gives its standard output, and shows its progress and notes meanwhile. `input` is a file for its standard input.
call_program <- function(arguments, input = NULL, quiet = FALSE) {
  output <- tempfile()
  on.exit(unlink(output))
  process <- processx::process$new(
    find_program(), arguments, stdin = input, stdout = output, stderr = "|",
    env = c("current", script_variables()), encoding = "UTF-8", supervise = TRUE
  )
  on.exit(stop_program(process), add = TRUE, after = FALSE)

  last_lines <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    lines <- process$read_error_lines()
    last_lines <- utils::tail(c(last_lines, lines), 20)
    for (line in if (!quiet) lines[!startsWith(lines, "error: ")]) message(line)
  }
  process$wait()

  text <- read_text(output)
  code <- process$get_exit_status()
  if (code != 0) fail(message_of(text, last_lines, code), class = if (code %in% 1:3) error_classes[code])
  text
}

read_text <- function(path) paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = "\n")

find_program <- function() {
  named <- Sys.getenv("CLEST")
  named <- if (nzchar(named)) path.expand(named) else "clest"
  program <- unname(Sys.which(named))
  if (!nzchar(program)) {
    fail("There is no program '", named, "'. Put clest on the PATH, or give its path in CLEST.", class = NULL)
  }
  program
}

# Scripts run in this R, and find the same packages.
script_variables <- function() {
  rscript <- if (!nzchar(Sys.getenv("CLEST_RSCRIPT"))) file.path(R.home("bin"), "Rscript")
  c(CLEST_RSCRIPT = rscript, R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

# It saves its work, for the same call to resume. It would ignore SIGINT if R was started to.
stop_program <- function(process) {
  if (process$is_alive()) {
    if (.Platform$OS.type == "unix") process$signal(tools::SIGTERM) else process$interrupt()
    process$wait(30000)
    process$kill()
  }
}

message_of <- function(output, last_lines, code) {
  error <- tryCatch(jsonlite::parse_json(output)$error, error = function(error) NULL)
  said <- sub("^error: ", "", last_lines[startsWith(last_lines, "error: ")])
  if (is.list(error)) return(error$message)
  if (length(said) > 0) return(said[length(said)])
  paste(c(sprintf("clest ended with the code %d.", code), last_lines), collapse = "\n")
}
