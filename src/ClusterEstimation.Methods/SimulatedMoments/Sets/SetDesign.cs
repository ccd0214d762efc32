using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>A fit's design, with a test of some of its parameters.</summary>
internal sealed class SetDesign
{
    private const int UsualDraws = 999;

    private readonly string _prefix;

    /// <param name="fit">The fit.</param>
    /// <param name="observations">Its sample's shape.</param>
    /// <param name="options">The test.</param>
    /// <param name="prefix">Goes before the keys of those options.</param>
    public SetDesign(FitDesign fit, Observations observations, ISetOptions options, string prefix)
    {
        string[] names = [.. options.Over.All.Select(axis => axis.Name)], free =
            [.. fit.Parameters.Select(parameter => parameter.Name)];
        SettingChecks.RequireDistinct(names, $"{prefix}over", mayBeEmpty: false);
        MarkovModel.RequireParameters(names, free, $"{prefix}over", "free parameter");
        (Options, _prefix, Draws) = (options, prefix, fit.Options.Draws > 0 ? fit.Options.Draws : UsualDraws);
        Held = Array.ConvertAll(names, name => Array.IndexOf(free, name));
        Others = [.. Enumerable.Range(0, free.Length).Except(Held)];

        // S has optimal weights whatever the fit has.
        var optimal =
            fit.Options with { Weights = new(fit.Options.Weights.Word == Weights.Model ? Weights.Model : Weights.Data), Draws = 0 };
        Fit = fit with { Options = optimal };
        var ownLength = optimal with { Samples = SimulatedSamples.OwnLength, Weights = new(Weights.Diagonal), Ratio = Draws };
        Exact = options.Test == SetTest.MonteCarlo
            ? FitDesign.Of(fit.Conditions, ownLength, observations) with { HasLength = fit.HasLength }
            : null;
    }

    public ISetOptions Options { get; }

    public FitDesign Fit { get; }

    /// <summary>The Monte Carlo test's, whose copies are its draws; null for S.</summary>
    public FitDesign? Exact { get; }

    /// <summary>The parameters that the set is over, in the user's order.</summary>
    public int[] Held { get; }

    public int[] Others { get; }

    public int Draws { get; }

    public double Level => Fit.Options.Level;

    /// <summary>Of S.</summary>
    public int Freedom => Fit.Moments.Count - (Options.Others == OtherParameters.Concentrate ? Others.Length : 0);

    public string[] Names => Array.ConvertAll(Held, i => Fit.Parameters[i].Name);

    public void Validate(string fitPrefix, string sizeKey)
    {
        if (Fit.Uncertainty != Uncertainty.Known && (Exact is null || Others.Length > 0))
        {
            throw new SettingException(
                $"{fitPrefix}covariance",
                "S needs the targets' covariance. Give it as a matrix, as independent, or as model with a sample_size.");
        }

        Fit.Validate(fitPrefix, sizeKey);
        if (Exact is null)
            return;
        var conditions = Exact.Conditions;
        if (!conditions.IsPublished
            && (conditions.HasMeasurementError || Exact.Process.Variables.Any(variable => variable.Equation is null)))
        {
            throw new SettingException(
                $"{_prefix}test", "monte-carlo simulates the data, so every observed variable needs an equation and no measurement error.");
        }

        if (conditions.IsPublished && conditions.Moments.Any(moment => moment.IsAnalytic))
        {
            throw new SettingException(
                $"{_prefix}test", "monte-carlo needs every published target to be a statistic of a simulated sample.");
        }

        if (Draws <= Exact.Moments.Count + 1)
        {
            throw new SettingException(
                $"{fitPrefix}draws", $"must be above {Exact.Moments.Count + 1}, for the covariance of the moments.");
        }

        SettingChecks.RequireDraws(Draws, $"{fitPrefix}draws", Level, Exact.Moments.Count == 1 ? Tail.TwoSided : Tail.Upper);
        Exact.Validate(fitPrefix, sizeKey);
    }

    /// <param name="columns">The sample.</param>
    /// <param name="shocks">Those of its simulations.</param>
    public ICellTest CreateTest(double[][] columns, RandomStream shocks)
    {
        STest Concentrating() => new(this, Fit.CreateGaps().Load(columns, shocks));
        return Exact is null ? Concentrating() : new MonteCarloTest(this, Others.Length == 0 ? null : Concentrating(), columns, shocks);
    }
}
