using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Benchmarks;

/// <summary>The workloads on one thread, each in turn with its Numba baseline, once both sides are seen to agree.</summary>
internal static class SpeedSuite
{
    private const int Rounds = 5;
    private const double Aim = 5;

    public static IReadOnlyList<Contest> Contests { get; } =
    [
        new("grid", ["bubbles.py", "bench", "grid"], Floor: 1.7, Agreement.GridAsync),
        new("gsadf", ["bubbles.py", "bench", "gsadf"], Floor: 2, Agreement.GsadfAsync),
        new("sme", ["sme.py", "bench"], Floor: 2, Agreement.SmeAsync),
        new("storage", ["storage.py", "bench"], Floor: 3, Agreement.StorageAsync),
        new("peso", ["peso.py", "bench"], Floor: 4, Agreement.PesoAsync),
        new("learning", ["learning.py", "bench"], Floor: 5, Agreement.LearningAsync),
        .. from study in (string[])["hc", "cluster", "iv"]
           select new Contest($"regression-{study}", ["regression.py", "bench", study], Floor: 1.3, () => Agreement.RegressionAsync(study)),
        new("indirect", ["structural.py", "bench"], Floor: 1.3, Agreement.IndirectAsync),
    ];

    /// <summary>All of them and dispatch. The aim is reported, and only the floors decide.</summary>
    public static async Task<bool> RunAsync()
    {
        if (await MediansAsync(Contests) is not { } medians)
            return true;
        var met = await DispatchBenchmark.RunAsync() & Report(Contests, medians);
        Measure.Against("Geometric mean of the papers' six", Math.Exp(medians.Take(6).Average(Math.Log)), atLeast: Aim);
        return met;
    }

    public static async Task<bool> RunAsync(Contest contest) => await MediansAsync([contest]) is not { } medians || Report([contest], medians);

    private static bool Report(IReadOnlyList<Contest> contests, double[] medians) => contests.Zip(medians)
        .Aggregate(true, (met, pair) => met & Measure.Against($"{pair.First.Name}: median speed over the baseline's", pair.Second, pair.First.Floor));

    /// <summary>Null without the baselines. Rounds go through all contests, so that a slow spell of the machine does not fall on one.</summary>
    private static async Task<double[]?> MediansAsync(IReadOnlyList<Contest> contests)
    {
        Console.WriteLine($"Vectors of {LaneWidth.Bits} bits.");
        var times = contests.ToDictionary(contest => contest, _ => new List<(double Ours, double Theirs)>());
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var contest in contests)
            {
                var ours = await Workload.OursAsync(contest.Name);
                Console.WriteLine($"{contest.Name}: ours {ours.Seconds:F2} s, with {ours.Compiling:F2} s of compiling");
                if (await Workload.BaselineAsync(contest.Baseline[0], contest.Baseline[1..]) is not { } theirs)
                    continue;
                if (ours.Units != theirs.Units)
                    throw new InvalidOperationException($"{contest.Name}: we did {ours.Units} units of work, and the baseline {theirs.Units}.");
                if (round == 0)
                    Agreement.Require(contest.Name, await contest.Compare());
                Console.WriteLine($"{contest.Name}: baseline {theirs.Seconds:F2} s, {theirs.Seconds / ours.Seconds:F2} times ours");
                times[contest].Add((ours.Seconds, theirs.Seconds));
            }
        }

        if (times.Values.Any(some => some.Count == 0))
            return null;

        // Another program on the core's other thread slows vector code far more than the baselines'. The best times show whether there was one.
        foreach (var (contest, pairs) in times)
        {
            var (ours, theirs) = (pairs.Min(pair => pair.Ours), pairs.Min(pair => pair.Theirs));
            Console.WriteLine($"{contest.Name}: at best, ours {ours:F2} s and the baseline {theirs:F2} s, {theirs / ours:F2} times ours");
        }

        return [.. contests.Select(contest => Measure.Median(times[contest].Select(pair => pair.Theirs / pair.Ours)))];
    }

    /// <param name="Name">That of our job file.</param>
    /// <param name="Baseline">Its script and arguments.</param>
    /// <param name="Floor">The least ratio to accept.</param>
    /// <param name="Compare">Both sides' answers on one sample.</param>
    public sealed record Contest(string Name, string[] Baseline, double Floor, Func<Task<IEnumerable<Agreement.Pair>>> Compare);
}
