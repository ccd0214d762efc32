using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Harness;

/// <summary>The built-in methods, and some that exercise the engine. They use only the public contract.</summary>
public static class TestMethods
{
    public static MethodCatalogue Catalogue { get; } = BuiltInMethods.Catalogue.With(new ThreeStages(), new Echo(), new EmptyBlocks(), new LocationStudy());
}

public enum Mishap
{
    None,
    Throw,
    KillWorker,
    ExhaustMemory,
}

public sealed record ThreeStagesSettings
{
    [Setting("Items in each stage.", AtLeast = 3)]
    public int Items { get; init; } = 40;

    [Setting("How long each item sleeps, which makes a job long without making it costly.", AtLeast = 0)]
    public int Milliseconds { get; init; }

    [Setting("A file. With one, only the later stages sleep, and only until it exists.")]
    public string HurryFile { get; init; } = "";

    [Setting("What replication 2 does.")]
    public Mishap Mishap { get; init; }
}

/// <summary>One stage of each kind, each depending on the one before. A block that is lost, repeated or out of order changes the result.</summary>
public sealed class ThreeStages : Method<ThreeStagesSettings>
{
    public override string Name => "test.three-stages";

    public override string Description => "A search, then replications, then a grid bootstrap.";

    protected override Plan<Result> CreatePlan(ThreeStagesSettings settings, long seed)
    {
        double Draw(RandomPurpose purpose, long item, CancellationToken cancellation)
        {
            var isSearch = purpose == RandomPurpose.Shocks;
            var hurries = settings.HurryFile != "" && (isSearch || File.Exists(settings.HurryFile));
            cancellation.WaitHandle.WaitOne(hurries ? 0 : settings.Milliseconds);
            cancellation.ThrowIfCancellationRequested();
            Span<double> z = stackalloc double[1];
            new RandomStream(seed, purpose, item).FillNormal(z);
            return z[0];
        }

        Plan<ReplicationResults> Replicate(double centre) =>
            Plan.Replications("replications", settings.Items, outputs: 1, blockSize: 1, () => (replication, outputs, cancellation) =>
            {
                Misbehave(replication == 2 ? settings.Mishap : Mishap.None);
                outputs[0] = centre + Draw(RandomPurpose.Data, replication, cancellation);
                return replication % 7 == 6 ? "unlucky" : null;
            });

        Plan<TailCounts> Bootstrap(double spread) => Plan.GridBootstrap("draws", new(1, settings.Items), new(1, 1), () => (block, above, below, cancellation) =>
            (Draw(RandomPurpose.Bootstrap, block.FirstDraw, cancellation) > spread / 4 ? above : below)[0]++);

        return Plan.GridSearch("search", settings.Items, outputs: 0, blockSize: 1, () => (point, _, cancellation) =>
            Draw(RandomPurpose.Shocks, point, cancellation))
            .Then(surface => Replicate(surface.Criterion(surface.Best(1)[0])).Then(sample => Bootstrap(sample.StandardDeviation(0)).Select(counts => new Result
            {
                Values = new OrderedDictionary<string, Datum>
                {
                    ["best"] = surface.Best(1)[0],
                    ["mean"] = sample.Mean(0),
                    ["failures"] = string.Join(' ', sample.Failures.Select(failure => failure.Replication)),
                    ["p_upper"] = counts.P(0, Tail.Upper),
                    ["p_lower"] = counts.P(0, Tail.Lower),
                },
            })));
    }

    private static void Misbehave(Mishap mishap)
    {
        if (mishap == Mishap.Throw)
            throw new InvalidOperationException("The kernel has a fault.");
        if (mishap == Mishap.ExhaustMemory)
            throw new InsufficientMemoryException();
        if (mishap == Mishap.KillWorker)
            System.Diagnostics.Process.GetCurrentProcess().Kill();
    }
}

public sealed record EchoSettings
{
    [Setting("The numbers.")]
    public required Series Data { get; init; }
}

/// <summary>Sends the data to a worker, and twice each number back in one unit: large inputs, partial results and results.</summary>
public sealed class Echo : Method<EchoSettings>
{
    public override string Name => "test.echo";

    public override string Description => "Doubles every number.";

    protected override Plan<Result> CreatePlan(EchoSettings settings, long seed) =>
        Plan.Replications("double", replications: 1, settings.Data.Values.Length, blockSize: 1, () => (_, outputs, _) =>
        {
            for (var i = 0; i < outputs.Length; i++)
                outputs[i] = 2 * settings.Data.Values[i];
            return null;
        }).Select(doubled =>
        {
            var table = new Table("doubled", "y");
            foreach (var value in doubled.Row(0))
                table.Add(value);
            return new Result { Tables = [table] };
        });
}

public sealed record EmptyBlocksSettings
{
    [Setting("How many.", AtLeast = 1)]
    public int Blocks { get; init; } = 1000;
}

/// <summary>Blocks that do nothing but count themselves.</summary>
public sealed class EmptyBlocks : Method<EmptyBlocksSettings>
{
    public override string Name => "test.empty";

    public override string Description => "Measures the cost of moving a unit.";

    protected override Plan<Result> CreatePlan(EmptyBlocksSettings settings, long seed) =>
        Plan.GridBootstrap("empty", new(1, settings.Blocks), new(1, 1), () => (_, _, atMost, _) => atMost[0] = 1)
            .Select(counts => new Result { Values = new OrderedDictionary<string, Datum> { ["share_counted"] = counts.P(0, Tail.Lower) } });
}
