using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Regression.Formulas;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>One way to fit each sample of a study.</summary>
internal sealed record StudyFit : RegressionOptions
{
    [Setting("What the summary calls this fit, in place of a label such as ols/cr1.", Example = "baseline")]
    public string? Name { get; init; }

    [Setting("True values for this fit alone, in place of those under truth.", Example = "{x: beta}")]
    public IReadOnlyDictionary<string, Phrase>? Coefficients { get; init; }

    [Setting("More statistics to summarise, from the coefficients, se(term), n, r2 and dw.", Example = "{t: x / se(x)}")]
    public IReadOnlyDictionary<string, Phrase>? Statistics { get; init; }

    [Setting("Whether to find the wild bootstrap's interval in every sample, for its width. Its coverage is known without that.")]
    public bool Intervals { get; init; }
}
