namespace ClusterEstimation.Cluster;

/// <summary>Why a cluster did not do what was asked.</summary>
public enum ClusterProblem
{
    /// <summary>No answer came, so the request may or may not have taken effect. Repeating it is safe.</summary>
    Unavailable,

    /// <summary>The request or the job in it is not valid.</summary>
    Invalid,

    /// <summary>There is no such job.</summary>
    NotFound,

    /// <summary>The job is not in a state that allows this.</summary>
    WrongState,

    /// <summary>No connection could be made, so nothing was sent.</summary>
    Unreachable,

    /// <summary>The store is down or full, or too many jobs are waiting.</summary>
    NotAccepting,

    /// <summary>The token or a certificate was missing or wrong.</summary>
    Unauthorized,

    /// <summary>Something that was stored fails its checksum, or is missing.</summary>
    Damaged,
}

/// <summary>A cluster did not do what was asked. The message is fit to show as it is.</summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(ClusterProblem problem, string message)
        : base(message) => Problem = problem;

    /// <summary>The kind of problem.</summary>
    public ClusterProblem Problem { get; }
}
