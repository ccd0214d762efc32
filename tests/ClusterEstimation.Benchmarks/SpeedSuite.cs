using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Benchmarks;

/// <summary>
/// The workloads as whole commands, each in turn with its Numba baseline, once both sides are seen to agree.
/// </summary>
internal static class SpeedSuite
{
    private const int Rounds = 5, Papers = 6;
    private const double Aim = 5;

    /// <summary>The first decides.</summary>
    private static readonly Way[] Ways =
    [
        new("fast generator", WholeCommand.FastGenerator),
        new("original generator", []),
        new("fast generator, no report", [.. WholeCommand.FastGenerator, "--no-report", "--json"]),
    ];

    public static IReadOnlyList<Contest> Contests { get; } =
    [
        new("grid", ["bubbles.py", "bench", "grid"], Floor: 1.7, new("draws", 80, 9999), Agreement.GridAsync),
        new("gsadf", ["bubbles.py", "bench", "gsadf"], Floor: 2, new("draws", 1000, 10_000), Agreement.GsadfAsync),
        new("sme", ["sme.py", "bench"], Floor: 2, new("replications", 20, 1000), Agreement.SmeAsync),
        new("storage", ["storage.py", "bench"], Floor: 3, new("replications", 100, 6000), Agreement.StorageAsync),
        new("peso", ["peso.py", "bench"], Floor: 4, new("replications", 200, 9000), Agreement.PesoAsync),
        new("learning", ["learning.py", "bench"], Floor: 5, new("replications", 3, 150), Agreement.LearningAsync),
        Regression("hc", replications: 1_500_000),
        Regression("cluster", replications: 400_000),
        Regression("iv", replications: 800_000),
        new("indirect", ["structural.py", "bench"], Floor: 1.3, new("replications", 400, 40_000), Agreement.IndirectAsync),
    ];

    /// <summary>All of them and dispatch.</summary>
    public static async Task<bool> RunAsync()
    {
        if (await MediansAsync(Contests) is not { } medians)
            return true;
        var met = await DispatchBenchmark.RunAsync() & Report(Contests, medians);
        double MeanOf(int way) => Math.Exp(medians.Take(Papers).Average(byWay => Math.Log(byWay[way])));
        foreach (var (index, way) in Ways.Index().Skip(1))
            Console.WriteLine($"Geometric mean of the papers' six, {way.Name}: {MeanOf(index):F2}");
        return met & Measure.Against("Geometric mean of the papers' six", MeanOf(0), atLeast: Aim);
    }

    public static async Task<bool> RunAsync(Contest contest) => await MediansAsync([contest]) is not { } medians || Report([contest], medians);

    private static Contest Regression(string study, long replications) => new(
        $"regression-{study}", ["regression.py", "bench", study], Floor: 1.3,
        new("replications", replications / 100, replications), () => Agreement.RegressionAsync(study));

    private static bool Report(IReadOnlyList<Contest> contests, double[][] medians)
    {
        var met = true;
        foreach (var (contest, byWay) in contests.Zip(medians))
        {
            foreach (var (way, median) in Ways.Zip(byWay).Skip(1))
                Console.WriteLine($"{contest.Name}, {way.Name}: {median:F2}");
            met &= Measure.Against($"{contest.Name}: median speed over the baseline's", byWay[0], contest.Floor);
        }

        return met;
    }

    /// <summary>
    /// By contest and way; null without the baselines. Rounds go through all contests, so that a slow spell of the machine
    /// does not fall on one.
    /// </summary>
    private static async Task<double[][]?> MediansAsync(IReadOnlyList<Contest> contests)
    {
        Console.WriteLine($"Vectors of {LaneWidth.Bits} bits.");
        var ratios = contests.ToDictionary(contest => contest, _ => new List<double[]>());
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var contest in contests)
            {
                if (await RatiosAsync(contest) is not { } byWay)
                    continue;
                if (round == 0)
                    Agreement.Require(contest.Name, await contest.Compare());
                ratios[contest].Add(byWay);
            }
        }

        double[] Medians(List<double[]> rounds) =>
            [.. Ways.Select((_, way) => Measure.Median(rounds.Select(round => round[way])))];
        return ratios.Values.Any(rounds => rounds.Count == 0)
            ? null
            : [.. contests.Select(contest => Medians(ratios[contest]))];
    }

    private static async Task<double[]?> RatiosAsync(Contest contest)
    {
        var theirs = await Workload.BaselineAsync(contest.Baseline[0], contest.Baseline[1..]);
        var ours = new List<Timing>();
        foreach (var way in Ways)
            ours.Add(await WholeCommand.TimeAsync(contest.Name, way.Options));
        var times = Ways.Zip(ours, (way, timing) => $"{way.Name} {timing.Seconds:F2} s");
        Console.WriteLine(
            $"{contest.Name}: {string.Join("; ", times)}{(theirs is null ? "" : $"; baseline {theirs.Seconds:F2} s")}");
        if (theirs is null)
            return null;
        return ours.Find(timing => timing.Units != theirs.Units) is { } other
            ? throw new InvalidOperationException(
                $"{contest.Name}: we did {other.Units} units of work, and the baseline {theirs.Units}.")
            : [.. ours.Select(timing => theirs.Seconds / timing.Seconds)];
    }

    /// <param name="Name">That of our job file.</param>
    /// <param name="Baseline">Its script and arguments.</param>
    /// <param name="Floor">The least ratio to accept.</param>
    /// <param name="Size">The setting that its work grows with.</param>
    /// <param name="Compare">Both sides' answers on one sample.</param>
    public sealed record Contest(
        string Name, string[] Baseline, double Floor, Size Size, Func<Task<IEnumerable<Agreement.Pair>>> Compare);

    /// <summary>A setting, with a small value and the one in the job file.</summary>
    public sealed record Size(string Key, long Few, long Full);

    private sealed record Way(string Name, string[] Options);
}
