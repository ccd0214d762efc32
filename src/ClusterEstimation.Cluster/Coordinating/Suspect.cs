namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>A job that may be killing coordinators, and whose actor therefore works only in turns.</summary>
internal sealed class Suspect(TrackedJob job, int strikes)
{
    public TrackedJob Job => job;

    /// <summary>Between its turns. During one, the store holds one more.</summary>
    public int Strikes { get; set; } = strikes;

    /// <summary>The messages for its actor that await its next turn.</summary>
    public List<object> Steps { get; } = [];

    /// <summary>Whether its latest turn took in as much work as lies between two checkpoints.</summary>
    public bool HadFullTurn { get; set; }
}
