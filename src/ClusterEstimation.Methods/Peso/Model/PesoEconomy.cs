using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A checked model, and what is worked out once for all its samples of one length.</summary>
internal sealed record PesoEconomy
{
    /// <summary>Below this share of paths that stay below the ceiling, the h-transform is the quicker.</summary>
    private const double RareSurvival = 0.05;

    /// <exception cref="SettingException">It cannot be simulated.</exception>
    public PesoEconomy(PesoModelSettings settings, int rows, string prefix = "")
    {
        (Settings, Rows) = (settings, rows);
        Process = new(settings.Mu, [.. settings.Phi], settings.SigmaEta, settings.Delta, settings.C);
        Confined = Process with { C = settings.Ceiling ?? settings.C };
        IsSimulated = ShiftMethods.IsSimulated(settings.Shift, Process.Lags, prefix);
        var (key, problem) = Process.Lags is < 1 or > PesoOptions.MostLags ? ("phi", $"needs from 1 to {PesoOptions.MostLags} coefficients.")
            : !(Process.Sd > 0) ? ("phi", "the autoregression is not stationary.")
            : Confined.C > Process.C ? ("ceiling", $"may be at most c, {Process.C}: a sample has no shift.")
            : Confined.C <= Process.Mean ? (settings.Ceiling is null ? "c" : "ceiling", $"must be above the mean of x, {Process.Mean:G6}.")
            : !IsSimulated && Process.Delta > 0 && ShiftSolver.ReachOf(Process, Accuracy.Fine) is null
                ? ("shift", $"{ShiftSolver.TooPersistent}, as x is very persistent or c very far. Use simulation.")
            : settings.Sampler == PesoSampler.HTransform && !Survival.CanSolve(Confined)
                ? ("sampler", "the h-transform needs one or two lags, and an x that is neither very persistent nor very far below the ceiling.")
            : default((string?, string));
        if (key is not null)
            throw new SettingException(prefix + key, problem);
    }

    public PesoModelSettings Settings { get; }

    public int Rows { get; }

    public Fundamental Process { get; }

    /// <summary>With the sample's ceiling in place of c.</summary>
    public Fundamental Confined { get; }

    /// <summary>Whether G comes from simulated futures.</summary>
    public bool IsSimulated { get; }

    public bool HasSimulationError => IsSimulated && Process.Delta > 0;

    /// <summary>G; null where it is simulated or does not matter.</summary>
    public StateTable? Shifts { get; private init; }

    /// <summary>For the h-transform; none for rejection.</summary>
    public IReadOnlyList<StateTable> Survivals { get; private init; } = [];

    /// <summary>The probability that a path stays below the ceiling; NaN where it is not worked out.</summary>
    public double Acceptance { get; private init; }

    public string Description =>
        $"α = {Settings.Alpha:G6}, β = {Settings.Beta}, δ = {Settings.Delta} and c = {Settings.C}. x is kept below {Confined.C} by " +
        $"{(Survivals.Count > 0 ? "the h-transform" : "rejection")}, and G comes from {(IsSimulated ? "simulated futures" : "the integral equation")}.";

    private int Steps => Settings.BurnIn + Rows;

    public Plan<PesoEconomy> Prepare() =>
        Plan.Shared("model", $"{Rows} {RecordType.TextOf(Settings)}", Solve).Select(numbers =>
    {
        List<StateTable> tables = [];
        for (var at = 1; at < numbers.Length; at += tables[^1].Size)
            tables.Add(new(numbers.AsMemory(at)));
        var hasShifts = !IsSimulated && Process.Delta > 0;
        return this with { Acceptance = numbers[0], Shifts = hasShifts ? tables[0] : null, Survivals = tables[(hasShifts ? 1 : 0)..] };
    });

    private double[] Solve(CancellationToken cancellation)
    {
        var solver = new ShiftSolver();
        var shifts = IsSimulated || Process.Delta == 0 ? []
            : solver.Solve(Process, Settings.Alpha, cancellation) ? solver.Tabulate(cancellation)
            : throw new JobFailedException("The integral equation could not be solved. Set 'shift: simulation'.");
        var survival = Survival.CanSolve(Confined) ? new Survival(Confined) : null;
        var acceptance = survival?.FromMean(Steps, cancellation) ?? double.NaN;
        var tables = Settings.Sampler == PesoSampler.HTransform || (Settings.Sampler == PesoSampler.Auto && acceptance < RareSurvival)
            ? survival!.Tabulate(Steps, cancellation) ?? throw new JobFailedException("x is too persistent for the h-transform. Set 'sampler: rejection'.")
            : [];
        return [acceptance, .. shifts, .. tables];
    }
}
