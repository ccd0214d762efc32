namespace ClusterEstimation.Cluster;

/// <summary>
/// How often nodes speak, and how long they wait before they give up on each other. No result depends on it.
/// </summary>
internal sealed record ClusterTimings
{
    /// <summary>How often a worker asks for work, which also renews its leases.</summary>
    public TimeSpan WorkRequestEvery { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a worker, or its claim to a unit, lasts without being renewed.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How often a worker or client greets the leader.</summary>
    public TimeSpan GreetEvery { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// After so long without a greeting or its answer, each side thinks the other unreachable. After twice as long, a
    /// worker or client makes new connections.
    /// </summary>
    public TimeSpan LeaderSilence { get; init; } = TimeSpan.FromSeconds(6);

    /// <summary>How long a worker or client looks for the next leader before it makes new connections.</summary>
    public TimeSpan FailoverPatience { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>An upload that sends nothing for so long is dropped.</summary>
    public TimeSpan UploadSilence { get; init; } = TimeSpan.FromSeconds(30);

    public TimeSpan HeartbeatEvery { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>How often coordinators exchange what they know, and act on it.</summary>
    public TimeSpan GossipEvery { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>A coordinator that is silent for longer is unreachable.</summary>
    public TimeSpan AcceptableSilence { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>How long the unreachable members must stay the same before they are removed.</summary>
    public TimeSpan RemoveAfter { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>How long a node waits before it dials an address again.</summary>
    public TimeSpan RedialAfter { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How long the first coordinator looks for a cluster before it founds one, and other nodes between calls.
    /// </summary>
    public TimeSpan JoinEvery { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How much longer each later coordinator looks.</summary>
    public TimeSpan FoundingStagger { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>
    /// How long a node first waits to be admitted before it renews its connections. Each wait is twice the last.
    /// </summary>
    public TimeSpan AdmissionPatience { get; init; } = TimeSpan.FromSeconds(8);

    public TimeSpan LongestAdmissionPatience { get; init; } = TimeSpan.FromSeconds(60);

    /// <param name="place">The node's place among the coordinators, from 0; 0 for any other node.</param>
    public TimeSpan BeforeFounding(int place) => JoinEvery + (place * FoundingStagger);
}
