using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Something that a running job tells its coordinator.</summary>
internal abstract record JobNews(string Job)
{
    /// <param name="Job">The job's id.</param>
    /// <param name="Track">Where the stage runs.</param>
    /// <param name="Stage">Its number in its design.</param>
    /// <param name="Blocks">All of its blocks.</param>
    /// <param name="Done">Those that are merged already.</param>
    /// <param name="Inputs">Its <see cref="Wire.Brief"/>, on the coordinator's shelf.</param>
    public sealed record TrackOpened(string Job, int Track, int Stage, long Blocks, long Done, BlobRef Inputs)
        : JobNews(Job)
    {
        /// <summary>The same bytes, where they are to go with the unit.</summary>
        public byte[]? Brief { get; init; }

        public double? ExpectedSeconds { get; init; }
    }

    /// <summary>Comes before any of its work.</summary>
    public sealed record RunsScripts(string Job, ScriptNeeds[] Needs) : JobNews(Job);

    public sealed record TrackClosed(string Job, int Track) : JobNews(Job);

    public sealed record WorkOffered(string Job, bool HasMore) : JobNews(Job);

    public sealed record DesignFailed(string Job, string Label, string Cause) : JobNews(Job);

    /// <summary>Says what it has taken over from earlier jobs.</summary>
    public sealed record Reused(string Job, string What) : JobNews(Job);

    /// <summary>It has found stored work to be damaged, and computes that again.</summary>
    public sealed record Recomputing(string Job, string What) : JobNews(Job);

    /// <summary>
    /// How far it has come, and the computing time that is left over all threads; null while that is unknown.
    /// </summary>
    public sealed record Outlook(
        string Job, int Designs, int Finished, int Failed, double Progress, double? SecondsOfWork)
        : JobNews(Job)
    {
        /// <summary>That of the first design which is shared out stage by stage.</summary>
        public (string Name, int Number)? Stage { get; init; }
    }

    /// <summary>Every design has ended and is stored. So is the result, unless there is an error.</summary>
    public sealed record Completed(string Job, string? Error) : JobNews(Job);
}

/// <summary>A track that the coordinator has closed without a result.</summary>
internal abstract record TrackEnd(int Track)
{
    public sealed record Failed(int Track, string Reason, bool KillsWorkers = false) : TrackEnd(Track);

    public sealed record Estimated(int Track, DesignEstimate Estimate) : TrackEnd(Track);
}
