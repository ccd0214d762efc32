\name{clest_submit}
\alias{clest_submit}
\alias{clest_status}
\alias{clest_wait}
\alias{clest_result}
\alias{clest_cancel}
\title{Run a job on a cluster}
\description{
  Submits a job, follows it, and fetches its result. A token and an authority come from the variables
  \env{CLEST_TOKEN_FILE} and \env{CLEST_TLS_CA}. Interrupting \code{clest_wait} does not stop the job.
}
\usage{
clest_submit(job, data = NULL, set = list(), cluster = NULL, key = NULL,
             priority = NULL, extend = NULL, quiet = FALSE)
clest_status(id, cluster = NULL)
clest_wait(id, cluster = NULL, out = NULL, quiet = FALSE)
clest_result(id, partial = FALSE, cluster = NULL, out = NULL)
clest_cancel(id, cluster = NULL)
}
\arguments{
  \item{job, data, set, out, quiet}{As for \code{\link{clest_run}}.}
  \item{cluster}{The URL of a front door; by default that in \env{CLEST_CLUSTER}.}
  \item{key}{The same job with the same key is never run twice.}
  \item{priority}{Each step above 0 doubles the job's share of the cluster.}
  \item{extend}{An earlier job whose designs and replications are used again.}
  \item{id}{A job's id or name.}
  \item{partial}{Whether to fetch the designs that have finished so far.}
}
\value{
  \code{clest_submit} gives the id. \code{clest_status} and \code{clest_cancel} give a list with the job's
  \code{state} and \code{progress}. The others give a result, as \code{\link{clest_run}} does.
}
