using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Models.Processes;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A model that samples are drawn from.</summary>
internal sealed class TrueModel
{
    public const string UnitsDescription = "The units of a panel; by default the sample is one series.";

    private const int MostNumbers = FitDesign.MostMomentValues / 4;

    private readonly MomentConditions _conditions;

    /// <exception cref="SettingException">It cannot be simulated, or not at this size.</exception>
    public TrueModel(SmeTruth truth, int? units, int sampleSize, string prefix)
    {
        _conditions = truth.Model.Fixing(truth.Parameters, $"{prefix}parameters").Conditions;
        Burn = truth.Burn ?? Process.UsualBurn;
        Process.RequireEquations($"{prefix}model");
        if (Process.ObservedCount == 0)
            throw new SettingException($"{prefix}model", "list the variables to simulate under its 'observed'.");
        if (truth.Data is not null && units is not null)
            throw new SettingException("units", $"the sample has the units of {prefix}data, so leave this out.");
        Observations = truth.Data is null ? Observations.Shaped(units, sampleSize, "units") : OfRegressors(truth.Data, $"{prefix}data");
        if (Process.HasUnits && !Observations.IsPanel)
            throw new SettingException($"{prefix}model", $"it has units, so give {(truth.Data is null ? "their number under 'units'" : $"'{prefix}data.unit'")}.");
        if ((long)Observations.Layout.Rows * Process.ObservedCount > MostNumbers)
        {
            throw new SettingException(
                "sample_size", $"a sample may hold at most {MostNumbers:N0} numbers, over all its variables.");
        }
    }

    /// <summary>The shape of each sample. With regressors it has those, and 0 for the other variables.</summary>
    public Observations Observations { get; }

    public string Size => Observations.IsPanel
        ? $"{Observations.Count:N0} rows in {Observations.Layout.Units:N0} units"
        : $"{Observations.Count:N0} observations";

    public Process Process => _conditions.Process;

    public int Burn { get; }

    public string Description => Process.ParameterValues.Count == 0
        ? "the model's constants"
        : string.Join(", ", Process.ParameterValues.Select(one => $"{one.Key} = {one.Value}"));

    public Plan<ModelChecks> Check(long seed) => ModelChecks.Of(_conditions, Process.Start, seed, isThorough: false, probes: !Observations.IsPanel);

    public ISampler<SampleList> CreateSampler(long seed) => Observations.IsPanel || Process.NeedsLayout
        ? new LayoutSampler(Process, Observations.Layout, Burn, seed) { IsPanel = Observations.IsPanel, Observed = Observations.Columns }
        : new ProcessSampler(Process, Burn, Observations.Layout.Rows, seed);

    public JobFailedException NoSample() => new(
        $"There is no sample at {Description}. " + (Process.WhyUnsolved(Process.Start) is { } cause
            ? Unsolved.Explain(cause)
            : $"The simulation explodes{(Process.Solver is null ? "" : ", the solver fails")}, "
                + "or a logarithm, root or quotient does not exist. Check the parameters, and 'initial', which is 0 unless it is set."));

    private Observations OfRegressors(IReadOnlyDictionary<string, Series> data, string key)
    {
        var count = Process.Given.Count;
        var regressors = Observations.Of(data, [.. Process.Observed.TakeLast(count)], count, key);
        var outcome = Array.ConvertAll(regressors.Columns[0], value => 0 * value);
        var all = regressors with { Columns = [.. Enumerable.Repeat(outcome, Process.ObservedCount - count), .. regressors.Columns] };
        TargetRules.RequireUnbrokenRegressors(Process, all, key);
        return all;
    }
}
