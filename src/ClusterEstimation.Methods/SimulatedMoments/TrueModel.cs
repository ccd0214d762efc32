using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Processes;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A model that samples are drawn from.</summary>
internal sealed class TrueModel
{
    private const int MostNumbers = FitDesign.MostMomentValues / 4;

    private readonly MomentConditions _conditions;
    private readonly int _sampleSize;

    /// <exception cref="SettingException">It cannot be simulated, or not at this size.</exception>
    public TrueModel(SmeTruth truth, int sampleSize, string prefix)
    {
        _conditions = truth.Model.Fixing(truth.Parameters, $"{prefix}parameters").Conditions;
        _sampleSize = sampleSize;
        Burn = truth.Burn ?? Process.Burn;
        Process.RequireEquations($"{prefix}model");
        if ((long)sampleSize * Process.ObservedCount > MostNumbers)
        {
            throw new SettingException(
                "sample_size", $"a sample may hold at most {MostNumbers:N0} numbers, over all its variables.");
        }
    }

    public Process Process => _conditions.Process;

    public int Burn { get; }

    public string Description => Process.ParameterValues.Count == 0
        ? "the model's constants"
        : string.Join(", ", Process.ParameterValues.Select(one => $"{one.Key} = {one.Value}"));

    public Plan<ModelChecks> Check(long seed) => ModelChecks.Of(_conditions, Process.Start, seed, isThorough: false);

    public ProcessSampler CreateSampler(long seed) => new(Process, Burn, _sampleSize, seed);
}
