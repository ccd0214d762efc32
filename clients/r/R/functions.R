# Turns functions from the console or a notebook into a script that stands alone.

attached_anyway <- c("base", "stats", "utils", "methods", "graphics", "grDevices", "datasets")

# With the packages that they use, and the user's other functions that they call.
source_of <- function(functions) {
  require_named(functions)
  methods <- own_methods(environment(functions[[1]]))
  functions <- c(functions, methods[setdiff(names(methods), names(functions))])
  packages <- character()
  done <- 0
  while (done < length(functions)) {
    done <- done + 1
    owner <- functions[[done]]
    homes <- homes_of_names(owner)
    for (name in setdiff(names(homes), names(functions))) {
      home <- homes[[name]]
      if (is_package(home)) {
        packages <- c(packages, sub("^package:", "", environmentName(home)))
      } else if (typeof(home[[name]]) == "closure") {
        functions[[name]] <- home[[name]]
      } else {
        fail(names(functions)[done], " uses ", name, " from outside, and workers get only its source. Put ", name,
             " under 'parameters' and read it from p, or define it inside the function.")
      }
    }
  }

  texts <- vapply(functions, function(one) paste(text_of(one), collapse = "\n"), "")
  c(sprintf("library(%s)", sort(setdiff(packages, attached_anyway))), sprintf("`%s` <- %s\n", names(functions), texts))
}

require_named <- function(functions) {
  is_plain <- vapply(functions, function(one) typeof(one) == "closure", NA)
  if (is.null(names(functions)) || !all(nzchar(names(functions)), is_plain)) {
    fail("Name each function under 'script', as in list(generate = generate, analyse = analyse).")
  }
}

# No call names an S3 method, and without it a worker would quietly take the default one.
own_methods <- function(from) {
  if (is_package(from) || identical(from, emptyenv())) return(list())
  is_method <- function(name) {
    typeof(from[[name]]) == "closure" && isTRUE(suppressWarnings(utils::isS3method(name, envir = from)))
  }
  own <- mget(Filter(is_method, ls(from, pattern = "[^.][.].")), from)
  outer <- if (!identical(from, globalenv())) own_methods(parent.env(from))
  c(own, outer[setdiff(names(outer), names(own))])
}

# Where each name that it takes from outside is defined. One that is nowhere may be a column, inside with().
homes_of_names <- function(owner) {
  used <- codetools::findGlobals(owner, merge = FALSE)
  find <- function(names, mode) sapply(names, home_of, environment(owner), mode, simplify = FALSE)
  Filter(Negate(is.null), c(find(used$variables, "any"), find(used$functions, "function")))
}

text_of <- function(owner) {
  written <- attr(owner, "srcref")
  if (is.null(written)) deparse(owner, control = c("keepInteger", "keepNA", "digits17")) else as.character(written)
}

is_package <- function(home) {
  isNamespace(home) || identical(home, baseenv()) || startsWith(environmentName(home), "package:")
}

home_of <- function(name, from, mode) {
  while (!identical(from, emptyenv())) {
    if (exists(name, from, mode = mode, inherits = FALSE)) return(from)
    from <- parent.env(from)
  }
  NULL
}
