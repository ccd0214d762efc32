namespace ClusterEstimation.Cluster;

/// <summary>Why a cluster did not do what was asked.</summary>
public enum ClusterProblem
{
    /// <summary>No coordinator answered, or it cannot take the request now. Trying again later may work.</summary>
    Unavailable,

    /// <summary>The request or the job in it is not valid.</summary>
    Invalid,

    /// <summary>There is no such job.</summary>
    NotFound,

    /// <summary>The job is not in a state that allows this.</summary>
    WrongState,
}

/// <summary>A cluster did not do what was asked. The message is fit to show as it is.</summary>
public sealed class ClusterException(ClusterProblem problem, string message) : Exception(message)
{
    /// <summary>The kind of problem.</summary>
    public ClusterProblem Problem { get; } = problem;
}
