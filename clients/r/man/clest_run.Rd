\name{clest_run}
\alias{clest_run}
\alias{clest_check}
\alias{clest_read}
\title{Run a job on this machine}
\description{
  \code{clest_run} runs a job, and \code{clest_check} checks it and estimates its CPU time.
  \code{clest_read} reads the output folder of an earlier run.
  The first two need the \command{clest} program, on the \env{PATH} or named by the variable \env{CLEST}.
}
\usage{
clest_run(job, data = NULL, set = list(), out = NULL, threads = NULL, quiet = FALSE,
          report = TRUE)
clest_check(job, data = NULL, set = list(), quiet = FALSE)
clest_read(folder)
}
\arguments{
  \item{job}{A list of settings, or the path of a job file. Its \code{script} may be a named list of functions.}
  \item{data}{A data frame, a time series or a vector, in place of the job's data file.}
  \item{set}{Changes to the job, as in \code{list(parameters.n = 100)}.}
  \item{out}{A folder in which to keep the result. A run that was interrupted resumes there.}
  \item{threads}{By default, one for each core.}
  \item{quiet}{Whether to hide progress and notes.}
  \item{report}{Whether to make the report and figures. A loop is quicker without them.}
  \item{folder}{An output folder.}
}
\details{
  Each of a result's warnings is raised with the class \code{clest_warning} and its \code{code}.
  Errors have the class \code{clest_error}, and one of \code{clest_input_error}, \code{clest_job_failed}
  and \code{clest_unreachable}. That of a campaign which failed has its finished designs in \code{partial}.
}
\value{
  A list of \code{tables}, which are data frames, \code{values}, \code{findings}, \code{warnings}, \code{job},
  \code{method}, \code{partial} and the HTML \code{report}, which a notebook shows.
  \code{clest_check} gives the text that it prints.
}
\examples{
if (nzchar(Sys.which(Sys.getenv("CLEST", "clest")))) {
  result <- clest_run(list(method = "regression.fit", formula = "dist ~ speed"), data = cars)
  result$tables$estimates
}
}
