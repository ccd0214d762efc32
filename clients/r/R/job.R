# Turns a job, as R has it, into the program's arguments and the file for its standard input.

prepare_job <- function(job, data, changes, folder) {
  input <- NULL
  place <- list(folder = folder, for_script = is_script(job))
  changes <- with_arrays(changes)
  if (is.list(job)) {
    if (!is.null(data)) job[["data"]][["file"]] <- data
    input <- file.path(folder, "job.json")
    write_text(as_json(with_files(with_arrays(job), place)), input)
    arguments <- "-"
  } else {
    arguments <- if (startsWith(job, "-")) file.path(".", job) else path.expand(job)
    block <- if (!is.null(data)) with_files(list(file = data), place)
    changes <- c(stats::setNames(as.list(block), sprintf("data.%s", names(block))), as.list(changes))
  }
  assignments <- sprintf("%s=%s", names(changes), vapply(with_files(as.list(changes), place), as_json, ""))
  list(arguments = c(arguments, sprintf("--set=%s", assignments)), input = input)
}

is_script <- function(job) {
  if (is.list(job)) return("script" %in% names(job))
  utils::file_test("-f", job) && any(grepl("method\\W+script[.]", readLines(job, warn = FALSE), useBytes = TRUE))
}

write_text <- function(lines, path) writeLines(enc2utf8(lines), path, useBytes = TRUE)

# Data frames and functions become files.
with_files <- function(value, place, key = "") {
  if (key == "script" && is.list(value)) {
    write_text(source_of(value), file.path(place$folder, "functions.R"))
    return(file.path(place$folder, "functions.R"))
  }
  if (key %in% c("data", "panel", "series") && inherits(value, c("data.frame", "ts", "zoo"))) {
    return(write_frame(value, place$folder, place$for_script))
  }
  if (is.list(value) && !is.null(names(value))) block_with_files(value, place) else value
}

block_with_files <- function(block, place) {
  has_frame <- !is.null(block[["file"]]) && !is.character(block[["file"]])
  own <- if (has_frame) write_frame(block[["file"]], place$folder, place$for_script)
  rest <- block[!(has_frame & names(block) == "file")]
  c(own[setdiff(names(own), names(rest))], Map(with_files, rest, list(place), names(rest)))
}

as_json <- function(value) {
  if (is.function(value)) fail("A function can stand only under 'script', as in script = list(generate = generate).")
  if (inherits(value, "formula")) return(quoted(deparse1(value)))
  if (is.null(value)) return("null")
  if (is.atomic(value) && length(value) == 1 && is.null(names(value))) single_as_json(value) else many_as_json(value)
}

many_as_json <- function(value) {
  items <- vapply(if (is.matrix(value)) asplit(value, 1) else as.list(value), as_json, "")
  if (is.null(names(value))) return(paste0("[", paste(items, collapse = ", "), "]"))
  paste0("{", paste(sprintf("%s: %s", vapply(names(value), quoted, ""), items), collapse = ", "), "}")
}

single_as_json <- function(value) {
  if (is.na(value) || is.infinite(value)) fail("The job holds NA, or a number that is not finite.")
  if (is.logical(value)) return(tolower(value))
  if (!is.numeric(value)) return(quoted(as.character(value)))

  # jsonlite would keep only fifteen digits.
  short <- sprintf("%.15g", value)
  if (jsonlite::parse_json(short) == value) short else sprintf("%.17g", value)
}

quoted <- function(text) as.character(jsonlite::toJSON(jsonlite::unbox(enc2utf8(text))))
