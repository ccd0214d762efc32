using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Simulation;

/// <summary>A model that samples are drawn from.</summary>
internal sealed class TrueModel
{
    private readonly int _sampleSize;

    /// <exception cref="SettingException">It cannot be simulated, or not at this size.</exception>
    public TrueModel(SmeTruth truth, int sampleSize, string prefix)
    {
        (Model, _sampleSize) = (truth.Model.Fixing(truth.Parameters, $"{prefix}parameters").Checked, sampleSize);
        Burn = truth.Burn ?? Model.Burn;
        if (Model.Variables.FirstOrDefault(variable => variable.Equation is null) is { } unknown)
            throw new SettingException($"{prefix}model", $"the observed variable '{unknown.Name}' has no equation, so it cannot be simulated.");
        if ((long)sampleSize * Model.ObservedCount > FitDesign.MostMomentValues / 4)
            throw new SettingException("sample_size", $"a sample may hold at most {FitDesign.MostMomentValues / 4:N0} numbers, over all its variables.");
    }

    public Model Model { get; }

    public int Burn { get; }

    public string Description =>
        Model.ParameterValues.Count == 0 ? "the model's constants" : string.Join(", ", Model.ParameterValues.Select(one => $"{one.Key} = {one.Value}"));

    public Plan<ModelChecks> Check(long seed) => ModelChecks.Of(Model, Model.Start, seed, isThorough: false);

    /// <summary>Gives the observed variables, or null if they explode.</summary>
    public Func<RandomStream, CancellationToken, double[][]?> CreateSampler()
    {
        var (sampler, values) = (Sampler.For(Model, Burn, _sampleSize), Model.Hoisted(Model.Start));
        return (stream, cancellation) => sampler.Draw(values, stream, cancellation);
    }

    public Table Describe(double[][] columns)
    {
        var table = new Table("sample", [Model.Observed.Contains("t") ? "time" : "t", .. Model.Observed]);
        for (var row = 0; row < _sampleSize; row++)
            table.Add([row + 1, .. columns.Select(column => (Datum)column[row])]);
        return table;
    }
}
