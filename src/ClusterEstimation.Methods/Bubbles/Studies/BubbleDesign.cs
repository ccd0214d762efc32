using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.Studies;

/// <summary>The true and the tested cell of a study.</summary>
internal sealed class BubbleDesign
{
    /// <exception cref="SettingException">One of them cannot be simulated.</exception>
    public BubbleDesign(BubbleStudySettings settings)
    {
        Scale = PortableMath.Pow(settings.SampleSize, settings.Truth.Alpha);
        (DiffusionScale, Truth) = (NullDistributions.DiffusionScale(Scale, settings.SampleSize), Read(settings.Truth, "truth"));
        Tested = settings.Tested.Word switch
        {
            TestedPoint.Truth => Truth,
            TestedPoint.FixedRoot => new Cell(settings.Truth.Growth ?? (Truth.Phi + (Truth.Lambda * Truth.Lambda / 2)), 0),
            _ => Read(settings.Tested.Value!, "tested"),
        };
        UsesNull = settings.Fit.SecondStatistic || settings.Fit.Test.Any(test => !test.IsBootstrap());
        foreach (var (cell, key) in new[] { (Truth, "truth."), (Tested, settings.Tested.Word is null ? "tested." : "truth.") })
        {
            RootLaw.RefuseExtreme(cell.Phi, cell.Lambda, settings.Fit.Test.Contains(BubbleTest.Asymptotic) ? Math.Min(Scale, DiffusionScale) : Scale, key);
            PathStatistics.RefuseBeyondRange(cell.Root(Scale), settings.SampleSize, $"{key}phi", $"{key}lambda");
        }

        settings.Truth.Departure.RefuseBeyondRange(Truth.Root(Scale), settings.Truth.Sigma, settings.SampleSize);
    }

    /// <summary>T^α.</summary>
    public double Scale { get; }

    public double DiffusionScale { get; }

    public Cell Truth { get; }

    public Cell Tested { get; }

    public bool TestsTruth => Tested == Truth;

    /// <summary>Whether a test looks its samples up among draws of the tested cell.</summary>
    public bool UsesNull { get; }

    private static Cell Read(BubblePoint point, string key) => point is { Phi: not null, Growth: not null }
        ? throw new SettingException($"{key}.growth", "give phi or growth, not both.")
        : new(point.Phi ?? (point.Growth - (point.Lambda * point.Lambda / 2)) ?? 0, point.Lambda);
}
