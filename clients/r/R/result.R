# What a job found.

clest_read <- function(folder) {
  text <- read_text(file.path(folder, "result.json"))
  document <- jsonlite::parse_json(text, simplifyVector = TRUE)
  warnings <- if (length(document$warnings) > 0) document$warnings else data.frame(code = "", message = "")[0, ]
  page <- file.path(folder, "report.html")
  structure(class = "clest_result", list(
    method = document$method,
    job = document$job,
    partial = isTRUE(document$partial),
    findings = as.character(document$findings),
    warnings = warnings,
    values = lapply(document$values, function(value) if (is.null(value)) NA else value),
    tables = lapply(document$tables, as.data.frame),
    report = if (file.exists(page)) read_text(page) else ""
  ))
}

print.clest_result <- function(x, ...) {
  writeLines(strwrap(c(x$findings, sprintf("Tables: %s.", toString(names(x$tables))))))
  invisible(x)
}

# In a frame, so that the report's styles leave the notebook's alone.
report_frame <- function(obj, ...) {
  escaped <- if (nzchar(obj$report)) obj$report else paste(obj$findings, collapse = " ")
  entities <- c("&" = "&amp;", '"' = "&quot;", "<" = "&lt;", ">" = "&gt;", "\n" = "&#10;")
  for (sign in names(entities)) escaped <- gsub(sign, entities[[sign]], escaped, fixed = TRUE)
  if (!nzchar(obj$report)) return(paste0("<p>", escaped, "</p>"))
  style <- "width: 100%; height: 40em; border: 0; background: white"
  paste0('<iframe sandbox style="', style, '" srcdoc="', escaped, '"></iframe>')
}

knit_report <- function(x, ...) {
  if (knitr::is_html_output() && nzchar(x$report)) knitr::asis_output(report_frame(x)) else print(x)
}
