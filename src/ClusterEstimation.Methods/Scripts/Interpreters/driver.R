# Serves one worker's requests to run a user's script. ScriptValues.cs has the form of the messages.
# Nothing here is in the global environment or looks names up there, since that belongs to the script.
local(envir = new.env(parent = baseenv()), { # nolint: cyclocomp_linter. It would count the file as one function.
  # A batch ends early after so many seconds, so that the worker can tell a hang from a long batch.
  slice <- 0.1
  fields <- c("estimate", "se", "lower", "upper", "p_value")
  home <- getwd()
  state <- new.env()

  read_texts <- function(from, count) {
    texts <- readBin(from, "character", count)
    Encoding(texts) <- "UTF-8"
    texts
  }

  read_value <- function(from) {
    kind <- rawToChar(readBin(from, "raw", 1L))
    has_count <- kind %in% c("D", "W", "S", "L", "M", "F", "C")
    count <- if (has_count) readBin(from, "integer", 1L, endian = "little") else 1L
    switch(kind,
      n = NULL, t = TRUE, f = FALSE,
      i = , d = , D = readBin(from, "double", count, endian = "little"),
      W = readBin(from, "integer", count, endian = "little"),
      s = , S = read_texts(from, count),
      L = simplified(lapply(seq_len(count), function(i) read_value(from))),
      C = do.call(column_of, lapply(seq_len(count), function(i) read_value(from))),
      M = read_block(from, count),
      F = as.data.frame(read_block(from, count), optional = TRUE, stringsAsFactors = FALSE)
    )
  }

  read_block <- function(from, count) {
    block <- vector("list", count)
    keys <- character(count)
    for (i in seq_len(count)) {
      keys[i] <- read_texts(from, 1L)
      block[i] <- list(read_value(from))
    }
    names(block) <- keys
    block
  }

  column_of <- function(kind, cells, levels) {
    switch(kind, logical = as.logical(cells), text = replace(cells, cells == "", NA), factor = factor(cells, levels))
  }

  # Makes each {array: ...} a matrix of its rows, or a named vector.
  with_arrays <- function(value) {
    if (!is.list(value)) return(value)
    if (!identical(names(value), "array")) return(lapply(value, with_arrays))
    if (is.null(names(value$array))) do.call(rbind, as.list(value$array)) else unlist(value$array)
  }

  # A list of single values of one type is a vector.
  simplified <- function(items) {
    is_single <- vapply(items, function(item) is.atomic(item) && length(item) == 1L, NA)
    if (all(is_single) && length(unique(vapply(items, typeof, ""))) == 1L) unlist(items) else items
  }

  receive <- function(connection) {
    size <- readBin(connection, "integer", 1L, endian = "little")
    if (length(size) == 0L) quit(save = "no", runLast = FALSE)
    from <- rawConnection(readBin(connection, "raw", size))
    on.exit(close(from))
    read_value(from)
  }

  send <- function(connection, reply) {
    count <- function(n) writeBin(as.integer(n), raw(), endian = "little")
    texts <- function(items) writeBin(enc2utf8(items), raw(), useBytes = TRUE)
    parts <- lapply(names(reply), function(name) {
      items <- unname(reply[[name]])
      body <- if (is.character(items)) texts(items) else writeBin(as.double(items), raw(), endian = "little")
      c(texts(name), charToRaw(if (is.character(items)) "S" else "D"), count(length(items)), body)
    })
    body <- c(raw(), unlist(parts))
    writeBin(c(count(length(body)), body), connection)
  }

  version_of <- function(name) {
    if (name == "R") return(as.character(getRversion()))
    tryCatch(as.character(utils::packageVersion(name)), error = function(error) "")
  }

  # The innermost call that is in the user's own files.
  place_of <- function(calls) {
    for (call in rev(calls)) {
      file <- attr(attr(call, "srcref"), "srcfile")$filename
      if (isTRUE(file %in% state$files)) return(sprintf("%s, line %d", file, attr(call, "srcref")[[1L]]))
    }
    ""
  }

  describe <- function(condition, kind) {
    text <- gsub(home, "", conditionMessage(condition), fixed = TRUE, useBytes = TRUE)
    if (inherits(condition, "misuse")) return(paste0("\037", text))
    paste0(place_of(sys.calls()), "\037", kind, ": ", paste(text, collapse = " "))
  }

  misuse <- function(...) stop(errorCondition(paste0(...), class = "misuse"))

  note_warning <- function(warning) {
    if (state$in_foreground) return()
    is_harmless <- inherits(warning, c("deprecatedWarning", "lifecycle_warning_deprecated"))
    if (!nzchar(state$trouble) && !is_harmless) state$trouble <- paste0("W", describe(warning, "Warning"))
    tryInvokeRestart("muffleWarning")
  }

  note_error <- function(error) {
    state$failure <- describe(error, "Error")
    if (state$in_foreground) traceback(2L)
  }

  # NULL after an error, which is then in state$trouble.
  guarded <- function(work) {
    state$trouble <- ""
    state$failure <- NULL
    tryCatch(withCallingHandlers(work, warning = note_warning, error = note_error), error = function(error) {
      is_memory <- grepl("cannot allocate|memory exhausted|bad_alloc|could not allocate", conditionMessage(error))
      failure <- if (is.null(state$failure)) paste0("\037Error: ", conditionMessage(error)) else state$failure
      state$trouble <- if (is_memory) "M" else paste0("E", failure)
      NULL
    })
  }

  is_number <- function(value) {
    if (inherits(value, "integer64")) misuse("an integer64 cannot be returned; convert it with as.numeric()")
    (is.numeric(value) || is.logical(value)) && length(value) == 1L
  }

  labels_of <- function(name, value) {
    # c(estimate = coef(fit)[2]) is named estimate.x.
    own <- sub("[.].*", "", names(value))
    if (is_number(value) && !isTRUE(own %in% fields)) return(paste0(name, "\037estimate"))
    if (length(own) == 0L || !all(vapply(value, is_number, NA))) {
      misuse(name, " must be one number, or single numbers named ", toString(fields))
    }
    paste0(name, "\037", own)
  }

  # Most replications have the names of the one before, and need not be looked through.
  flatten <- function(result) {
    numbers <- unlist(result)
    names <- c(names(result), names(numbers))
    if (is.null(names) || !identical(names, state$names) || !(is.numeric(numbers) || is.logical(numbers))) {
      if (is.null(names(result)) || !all(nzchar(names(result)))) {
        misuse("analyse must return a named list, such as list(mean = 0.3)")
      }
      state$shape <- paste(unlist(Map(labels_of, names(result), as.list(result))), collapse = "\036")
      state$names <- names
    }
    numbers
  }

  single <- function(value, what) {
    if (!is_number(value)) misuse(what, " must be one number")
    state$shape <- "\037"
    state$names <- NULL
    value
  }

  calls <- list(
    replicate = function(script, p) {
      sample <- state$sample <- script$generate(p)
      flatten(script$analyse(sample, p))
    },
    criterion = function(script, p) {
      value <- single(script$criterion(p, state$data), "the criterion")
      if (isTRUE(value == -Inf)) misuse("the criterion is minus infinity") else value
    },
    observe = function(script, p) single(script$statistic(state$data, p), "the statistic"),
    draw = function(script, p) {
      sample <- script$generate(p)
      single(script$statistic(sample, p), "the statistic")
    }
  )

  columns_of <- function(sample) {
    table <- tryCatch(as.data.frame(if (is.atomic(sample)) list(y = sample) else sample), error = function(error) NULL)
    columns <- lapply(table, function(part) if (is.numeric(part) || is.logical(part)) part else as.character(part))
    structure(columns, names = sprintf("sample.%s", names(table)))
  }

  # The whole state of the Mersenne Twister is given, since set.seed has too few values for a large study.
  seed <- function(words) assign(".Random.seed", c(10403L, 624L, words), envir = globalenv())

  generator_state <- function() toString(get0(".Random.seed", globalenv())[2:6])

  load_script <- function(request) {
    state$in_foreground <- request$foreground
    state$files <- request$files
    setwd(file.path(home, "work"))
    options(keep.source = TRUE)
    set.seed(1L)
    guarded(source(state$files[[1L]], encoding = "UTF-8", keep.source = TRUE))
    if (state$trouble == "M") return(list(error = "\037it ran out of memory"))
    if (startsWith(state$trouble, "E")) return(list(error = substring(state$trouble, 2L)))

    # R would compile each function at its second call, and could then name another line for the same error.
    functions <- Filter(function(name) typeof(globalenv()[[name]]) == "closure", ls(globalenv()))
    for (name in if (!state$in_foreground) functions) {
      assign(name, compiler::cmpfun(globalenv()[[name]], list(suppressAll = TRUE)), envir = globalenv())
    }
    list(functions = functions)
  }

  # Those named inside functions too, which may not be loaded until a late replication.
  packages <- function(request) {
    code <- unlist(lapply(grep("[.][Rr]$", state$files, value = TRUE), function(file) {
      deparse(parse(file.path(home, "work", file), keep.source = FALSE), width.cutoff = 500L)
    }))
    pattern <- "[[:alnum:].]+(?=::)|(library|require|requireNamespace)[(]\"?\\K[[:alnum:].]+"
    for (name in unique(unlist(regmatches(code, gregexpr(pattern, code, perl = TRUE))))) {
      requireNamespace(name, quietly = TRUE)
    }
    is_base <- function(name) identical(utils::packageDescription(name, fields = "Priority"), "base")
    names <- c("R", Filter(Negate(is_base), loadedNamespaces()))
    list(names = names, versions = vapply(names, version_of, ""))
  }

  run <- function(request) {
    seeds <- matrix(request$seeds, ncol = request$count)
    points <- matrix(request$points, nrow = length(state$over), ncol = request$count)
    call <- calls[[request$call]]
    numbers <- vector("list", request$count)
    shapes <- troubles <- character(request$count)
    details <- list()
    p <- state$p
    deadline <- proc.time()[[3L]] + slice
    i <- 0L
    before <- NULL
    has_more <- function() i == 0L || (i < request$count && state$trouble != "M" && proc.time()[[3L]] < deadline)

    # Handlers are slow to set up, so one set serves all the calls up to an error.
    call_until_error <- function() {
      repeat {
        i <<- i + 1L
        if (nrow(points) > 0L) p[state$over] <- points[, i]
        seed(seeds[, i])
        state$sample <- NULL
        state$trouble <- ""
        state$failure <- NULL
        if (request$detailed) before <<- generator_state()
        numbers[i] <<- list(call(globalenv(), p))
        shapes[i] <<- state$shape
        troubles[i] <<- state$trouble
        if (!has_more()) break
      }
    }
    while (has_more()) {
      guarded(call_until_error())
      troubles[i] <- state$trouble
    }
    if (request$detailed) {
      details <- c(columns_of(state$sample), states = if (generator_state() == before) "" else generator_state())
    }
    known <- setdiff(shapes, "")
    c(list(shapes = known, shape_of = match(shapes[seq_len(i)], known, nomatch = 0L) - 1L,
           numbers = as.double(unlist(numbers, use.names = FALSE)), troubles = troubles[seq_len(i)]), details)
  }

  answers <- list(
    versions = function(request) list(versions = vapply(request$names, version_of, "")),
    load = load_script,
    packages = packages,
    design = function(request) {
      list2env(request[c("over", "data")], state)
      state$p <- lapply(request$p, with_arrays)
      list()
    },
    run = run
  )

  # For a debugger this file is R's profile, which runs before the usual packages are attached.
  .First.sys()
  address <- scan("address", "", quiet = TRUE)
  connection <- socketConnection("127.0.0.1", as.integer(address[1L]), blocking = TRUE, open = "r+b", timeout = 1e8)
  send(connection, list(key = address[2L]))
  repeat {
    request <- receive(connection)
    send(connection, answers[[request$op]](request))
  }
})
