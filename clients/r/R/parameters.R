# Sees that a script's parameters reach it as the types that they were.

# A job or its changes, whose keys may be dotted, with each matrix and named vector under parameters as {array: ...}.
with_arrays <- function(block, prefix = "") {
  block <- as.list(block)
  for (name in names(Filter(Negate(is.null), block))) {
    key <- paste0(prefix, name)
    value <- block[[name]]
    if (key == "vary") {
      block[[name]] <- with_arrays(value, "vary.")
    } else if (grepl("^(vary[.])?parameters([.]|$)", key)) {
      is_one_value <- startsWith(key, "parameters.")
      block[[name]] <- if (is_one_value) as_parameter(value, key) else lapply(value, as_parameter, key)
    }
  }
  block
}

as_parameter <- function(value, key) {
  if (inherits(value, "formula")) return(value)
  if (is.object(value) || length(dim(value)) > 2) {
    fail(key, " holds a ", class(value)[1], ". Give numbers, text, a matrix or a list of those instead.")
  }
  if (is.list(value)) return(lapply(value, as_parameter, key))
  if (is.matrix(value)) return(list(array = lapply(unname(asplit(unname(value), 1)), as.list)))

  # One number keeps no name, since coef(fit)[2] and quantile(x, 0.9) have one by the way.
  if (length(value) > 1 && !is.null(names(value))) list(array = as.list(value)) else unname(value)
}
