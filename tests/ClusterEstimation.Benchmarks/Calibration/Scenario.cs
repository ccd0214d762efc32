using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>One method with its defaults, on samples from one design.</summary>
/// <param name="Method">Its name, and any setting that is not the default.</param>
/// <param name="Design">The samples, in a few words.</param>
/// <param name="Count">How many.</param>
/// <param name="Fit">Draws the sample of that number, from 1, and fits it.</param>
/// <param name="Claims">What its results say that could be false.</param>
internal sealed record Scenario(string Method, string Design, int Count, Func<int, Result> Fit, params Claim[] Claims)
{
    /// <summary>The codes that tell a user not to trust the claims. One that every result carries does not count.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>Whether the method's assumptions hold, so that those warnings would be false alarms.</summary>
    public bool IsReliable { get; init; }

    /// <summary>Why it is known to break the rule. The table then says so, and the check does not fail.</summary>
    public string? Shortfall { get; init; }
}

/// <summary>An interval, or the verdict of a test whose null is true.</summary>
/// <param name="Name">The parameter or the test.</param>
/// <param name="IsFalse">Whether it misses or rejects; null where the result makes no such claim.</param>
/// <param name="Size">How often it should.</param>
internal sealed record Claim(string Name, Func<Result, bool?> IsFalse, double Size = 0.05)
{
    /// <summary><c>lower</c> and <c>upper</c> in the table <c>estimates</c>. A single missing end is an open one.</summary>
    public static Claim Interval(string parameter, double truth) => new(parameter, fit =>
        Misses(fit.Estimate(parameter, "lower"), fit.Estimate(parameter, "upper"), truth));

    public static Claim Test(string name, Func<Result, double?> pValue) =>
        new(name, fit => pValue(fit) is { } p and >= 0 ? p <= 0.05 : null);

    public static bool? Misses(double lower, double upper, double truth) =>
        double.IsNaN(lower) && double.IsNaN(upper) ? null : truth < lower || truth > upper;
}
