using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>The design of a fit to data or to published targets, with what it observes.</summary>
internal sealed class FitInput
{
    /// <summary>Published targets of unknown length count as so many rows, of which the simulation is a multiple.</summary>
    private const int UnknownLength = 1000;

    /// <param name="options">How to fit.</param>
    /// <param name="model">What to fit.</param>
    /// <param name="data">Empty for published targets.</param>
    /// <param name="units">Of the sample behind those.</param>
    /// <param name="sampleSize">The rows of each.</param>
    public FitInput(SmeOptions options, MarkovModel model, IReadOnlyDictionary<string, Series> data, int? units, int? sampleSize)
    {
        var conditions = model.Conditions;
        if (!conditions.IsPublished && (sampleSize ?? units) is not null)
        {
            throw new SettingException(
                sampleSize is null ? "units" : "sample_size", "is only for published targets. The data have their own.");
        }

        if (conditions.IsPublished && units is not null && sampleSize is null)
            throw new SettingException("sample_size", "is missing. Give the rows of each unit.");

        Observations = conditions.IsPublished
            ? Observations.Shaped(units, sampleSize ?? UnknownLength, "units")
            : Observations.Of(data, conditions.Roles, conditions.Process.Given.Count, "data");
        Design = FitDesign.Of(conditions, options, Observations) with { HasLength = !conditions.IsPublished || sampleSize is not null };
    }

    public Observations Observations { get; }

    public FitDesign Design { get; }

    /// <summary>The setting that gives the sample's size.</summary>
    public string SizeKey => Design.Conditions.IsPublished ? "sample_size" : "data";

    public static RandomStream ShocksOf(long seed) => JobSeed.Stream(seed, RandomPurpose.Shocks);
}
