using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles;

internal sealed record BubbleSimulationSettings
{
    [Setting("The number of observations, T.", AtLeast = 1, AtMost = ObservedSeries.MaxLength)]
    public int SampleSize { get; init; } = 300;

    [Setting("The drift of the log root: its mean is phi / T^alpha. Below 0 the series is strictly stationary.")]
    public double Phi { get; init; } = -0.2;

    [Setting("The randomness of the log root: its variance is lambda^2 / T^alpha.", AtLeast = 0)]
    public double Lambda { get; init; } = 0.5;

    [Setting("How fast the root approaches 1 as T grows.", Above = 0, AtMost = 1)]
    public double Alpha { get; init; } = 0.5;

    [Setting("The standard deviation of the additive shock.", Above = 0)]
    public double Sigma { get; init; } = 1;

    [Setting("Adds a column of prices that start from this level and change by y, as in the paper's eq. (15).", Example = "100")]
    public double? InitialPrice { get; init; }

    [Setting("The value y_0 before the first observation.")]
    [Added]
    public double InitialValue { get; init; }

    [Setting(
        "The autocorrelation of the shocks to the log root. Their variance stays the same.",
        Above = -1, Below = 1)]
    [Added]
    public double Persistence { get; init; }

    [Setting(
        "With initial_price, adds dividends that start from this level and follow the random walk of eq. (15), and " +
        "the asset's returns.",
        Example = "2")]
    [Added]
    public double? InitialDividend { get; init; }

    [Setting(
        "With initial_dividend, the rate R that splits the price into its fundamental value D / R and a bubble.",
        Above = 0, Example = "0.02")]
    [Added]
    public double? DiscountRate { get; init; }

    public Departure Departure => new(InitialValue, Persistence);
}

/// <summary>A sample of y_t = ρ_t y_{t−1} + η_t: Banerjee, Chevillon and Kratz (2012), eqs. (6) and (9).</summary>
internal sealed class BubbleSimulation : Method<BubbleSimulationSettings>
{
    public override string Name => "bubbles.simulate";

    public override string Description => "Simulate an autoregression whose root is random and near 1.";

    /// <summary>Writes y_1..y_T; false if the path overflowed.</summary>
    public static bool Simulate(
        RootLaw root, double sigma, RandomStream stream, Span<double> path, Departure departure = default)
    {
        var rootShocks = new double[path.Length];
        (stream with { Channel = ShockChannel.Root }).FillNormal(rootShocks);
        (stream with { Channel = ShockChannel.Level }).FillNormal(path);
        departure.MakePersistent(rootShocks);
        var y = departure.InitialValue;
        for (var t = 0; t < path.Length; t++)
            path[t] = y = Math.FusedMultiplyAdd(PortableMath.Exp(root.Drift + (root.Volatility * rootShocks[t])), y, sigma * path[t]);
        return double.IsFinite(y);
    }

    public static Table Tabulate(ReadOnlySpan<double> path, double? initialPrice)
    {
        var (sample, price) = (new Table("sample", initialPrice is null ? ["t", "y"] : ["t", "y", "price"]), initialPrice ?? 0);
        for (var t = 0; t < path.Length; t++)
            sample.Add(new Datum[] { t + 1, path[t], (price += path[t]).OrMissing() }.AsSpan(0, sample.Columns.Count));
        return sample;
    }

    internal override TableSize LongestTable(BubbleSimulationSettings settings) =>
        new(
            settings.SampleSize,
            Columns: (settings.InitialPrice is null ? 2 : 3) + PresentValue.Columns(settings).Length,
            "sample_size");

    protected override void Validate(BubbleSimulationSettings settings)
    {
        RootLaw.RefuseExtreme(settings.Phi, settings.Lambda, PortableMath.Pow(settings.SampleSize, settings.Alpha));
        if (settings is { InitialDividend: not null, InitialPrice: null })
            throw new SettingException("initial_dividend", "needs initial_price too.");
        if (settings is { DiscountRate: not null, InitialDividend: null })
            throw new SettingException("discount_rate", "needs initial_dividend too.");
    }

    protected override Plan<Result> CreatePlan(BubbleSimulationSettings settings, long seed)
    {
        var root = RootLaw.Localised(settings.Phi, settings.Lambda, PortableMath.Pow(settings.SampleSize, settings.Alpha));
        var stream = JobSeed.Stream(seed, RandomPurpose.Data);
        string? Kernel(long replication, Span<double> path, CancellationToken _) =>
            Simulate(root, settings.Sigma, stream, path, settings.Departure) ? null : "overflow";

        return Plan.Replications("sample", replications: 1, settings.SampleSize, blockSize: 1, () => Kernel).Select(sample => sample.Succeeded == 1
            ? Describe(settings, root, sample.Row(0), stream)
            : throw new JobFailedException("The series grew beyond 1e308, the largest number there is. Lower phi, lambda, sigma or sample_size."));
    }

    private static Result Describe(
        BubbleSimulationSettings settings, RootLaw root, ReadOnlySpan<double> path, RandomStream stream)
    {
        var sample = PresentValue.AddTo(Tabulate(path, settings.InitialPrice), settings, stream);
        LineFigure Figure(string name, string column, string caption) =>
            new() { Name = name, Caption = caption, Table = sample.Name, X = new("t", "t"), YLabel = column, Lines = [new(column, column)] };
        var hasPrices = settings.InitialPrice is not null;
        return new Result
        {
            Findings =
            [
                $"Simulated a series of length {path.Length:N0} with φ = {settings.Phi}, λ = {settings.Lambda} and α = {settings.Alpha}, " +
                $"so the mean root E[ρ] is {root.Mean:G6}. It is in the table 'sample'.",
                .. settings.Departure.Findings(),
            ],
            Values = new OrderedDictionary<string, Datum>
            {
                ["n"] = path.Length,
                ["mean_root"] = root.Mean,
                ["c"] = settings.Phi + (settings.Lambda * settings.Lambda * settings.Departure.LongRunVariance),
            },
            Tables = [sample],
            Figures = [Figure("sample", "y", "The simulated series."),
                .. hasPrices ? new[] { Figure("price", "price", "The price, whose changes are the simulated " +
                    "series.") } : []],
            Warnings = [.. Warnings(sample)],
        };
    }

    private static IEnumerable<ResultWarning> Warnings(Table sample)
    {
        bool Falls(string column) =>
            sample.Columns.Contains(column) && !sample.Column(column).All(value => value.Number > 0);
        if (Falls("price"))
        {
            yield return new(
                "prices-not-positive",
                "The price falls to zero or below, or overflows. Nothing in the model (the paper's eq. 15) keeps it " +
                "positive.");
        }

        if (Falls("dividend"))
        {
            yield return new(
                "dividends-not-positive",
                "The dividend falls to zero or below, as a random walk can. Raise initial_dividend or lower sigma.");
        }
    }
}
