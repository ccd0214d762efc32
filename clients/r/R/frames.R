# Writes data as a file that the program reads value for value.

# Gives the keys of a data block that reads it, so that nothing is left to be guessed.
write_frame <- function(data, folder, for_script) {
  path <- tempfile("frame-", folder, ".csv")
  block <- list(file = path, header = 1, separator = "comma", decimal = "point")
  if (is.null(dim(data)) && !is.list(data)) block$column <- "y"

  frame <- if (is.null(block$column)) as.data.frame(data) else data.frame(y = as.vector(data))
  periods <- periods_of(data)
  columns <- c(if (!is.null(periods)) list(date = periods), as.list(frame))
  if (anyDuplicated(names(columns)) || any(lengths(columns) != nrow(frame))) {
    fail("Each column of the data must be a plain vector, with a name of its own.")
  }
  rows <- do.call(paste, c(unname(lapply(columns, as_cells)), sep = ","))
  write_text(c(paste(as_cells(names(columns)), collapse = ","), rows), path)
  types <- if (for_script) Filter(Negate(is.null), Map(type_of, columns, names(columns)))
  if (length(types) > 0) block$types <- types
  block
}

# What the file cannot tell a script: that a column is text, or a factor's levels.
type_of <- function(column, name) {
  if (is.ordered(column)) fail(name, " is an ordered factor, which cannot be sent. Order it inside the script.")
  if (is.factor(column)) as.list(levels(column)) else if (is.character(column)) "text"
}

# Those of a ts, or of a zoo or xts series.
periods_of <- function(data) {
  if (inherits(data, "zoo")) return(stats::time(data))
  if (!stats::is.ts(data)) return(NULL)
  frequency <- stats::frequency(data)
  count <- round(as.vector(stats::time(data)) * frequency)
  switch(as.character(frequency),
    "12" = sprintf("%d-%02d", count %/% 12, count %% 12 + 1),
    "4" = sprintf("%dQ%d", count %/% 4, count %% 4 + 1),
    count
  )
}

as_cells <- function(column) {
  text <- if (inherits(column, c("yearmon", "yearqtr"))) {
    format(column, if (inherits(column, "yearmon")) "%Y-%m" else "%YQ%q")
  } else if (inherits(column, c("Date", "POSIXt"))) {
    format(column)
  } else if (is.double(column) && !inherits(column, "integer64")) {
    sprintf("%.17g", as.vector(unclass(column)))
  } else {
    sprintf('"%s"', gsub('"', '""', enc2utf8(as.character(column)), fixed = TRUE))
  }
  ifelse(is.na(column), if (is.character(column) || is.factor(column)) "" else "NA", text)
}
