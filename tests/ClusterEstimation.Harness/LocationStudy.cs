using System.Collections.Concurrent;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Harness;

public enum Law
{
    Normal,
    Cauchy,

    /// <summary>1, 2, 3, …, whose statistics are known exactly.</summary>
    Counting,
}

public sealed record Spread
{
    [Setting("Multiplies each draw.", Above = 0)]
    public double Scale { get; init; } = 1;

    [Setting("The law of draws.")]
    public Law Law { get; init; }
}

public sealed record LocationSettings : StudySettings
{
    [Setting("The true value.")]
    public double Centre { get; init; }

    [Setting("The errors.")]
    public Spread Noise { get; init; } = new();

    [Setting("Every so many replications, one fails; 0 for none.", AtLeast = 0)]
    public int FailEvery { get; init; }

    [Setting("What the study says of how far apart independent replications are.", AtLeast = 1)]
    public int Overlap { get; init; } = 1;

    [Setting("Any text. Work is counted under it, unless it is empty.")]
    public string Tag { get; init; } = "";
}

/// <summary>The cheapest of studies: one draw estimates a centre, with the scale as its standard error.</summary>
public sealed class LocationStudy : Study<LocationSettings>
{
    /// <summary>What this process has done for each tag.</summary>
    public static ConcurrentDictionary<string, (int SetUps, int Replications)> Work { get; } = new();

    /// <summary>
    /// For some tags, what to do before each replication. It is given the seed and the replication's number.
    /// </summary>
    public static ConcurrentDictionary<string, Action<long, long, CancellationToken>> Before { get; } = new();

    public override string Name => "test.location";

    public override string Description => "Estimates a centre from one draw.";

    protected override IReadOnlyList<Quantity> Quantities(LocationSettings settings) => [new("draw", "centre", Outputs.EstimateAndError)];

    protected override Plan<Experiment> Prepare(LocationSettings settings, long seed) =>
        Plan.Shared("set-up", $"{settings.Centre}", _ =>
    {
        Count(settings.Tag, setUps: 1, replications: 0);
        return [settings.Centre];
    }).Select(prepared => new Experiment
    {
        CreateKernel = () => (replication, cancellation) =>
        {
            Before.GetValueOrDefault(settings.Tag)?.Invoke(seed, replication.Number, cancellation);
            Run(settings, prepared[0], seed, replication);
        },
        Truth = new Dictionary<string, double> { ["centre"] = settings.Centre },
        BlockSize = 250,
        Overlap = settings.Overlap,
    });

    private static void Count(string tag, int setUps, int replications)
    {
        if (tag != "")
            Work.AddOrUpdate(tag, (setUps, replications), (_, done) => (done.SetUps + setUps, done.Replications + replications));
    }

    private static void Run(LocationSettings settings, double centre, long seed, Replication replication)
    {
        Count(settings.Tag, setUps: 0, replications: 1);
        Span<double> z = stackalloc double[2];
        new RandomStream(seed, RandomPurpose.Data, replication.Number).FillNormal(z);
        var draw = centre + (settings.Noise.Scale * settings.Noise.Law switch { Law.Normal => z[0], Law.Cauchy => z[0] / z[1], _ => replication.Number + 1 });
        if (replication.WantsSample)
            (replication.Sample = new Table("sample", "y")).Add(draw);
        if (settings.FailEvery > 0 && (replication.Number + 1) % settings.FailEvery == 0)
            replication.FailAll("unlucky");
        else
            replication.Estimate(0, draw, settings.Noise.Scale);
    }
}
