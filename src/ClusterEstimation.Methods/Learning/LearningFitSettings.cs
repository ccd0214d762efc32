using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Learning;

/// <summary>A row for each cohort in each period. Periods without labels are whole numbers.</summary>
public sealed record LearningPanel : PanelColumns
{
    /// <summary>z(t, s).</summary>
    [Setting("The column of the cohort's expectation. Rows without one are left out.")]
    public required Series Expectation { get; init; }

    /// <summary>t.</summary>
    [Setting("The column of periods: whole numbers, dates, or quarters such as 1973Q1.")]
    public required Series Period { get; init; }

    /// <summary>s.</summary>
    [Setting("The column of birth periods, written like the periods. If none of these three is given, the first that the file has by its own name.",
        Example = "cohort")]
    public Series? Cohort { get; init; }

    /// <summary>In place of <see cref="Cohort"/>.</summary>
    [Setting("In place of cohort, the column of birth years.", Example = "born")]
    public Series? BirthYear { get; init; }

    /// <summary>In place of <see cref="Cohort"/>.</summary>
    [Setting("In place of cohort, the column of ages in whole years: the period's year less the birth year.", Example = "age")]
    public Series? Age { get; init; }
}

/// <summary>What the cohorts learn about.</summary>
public sealed record LearningSeries : DataColumns
{
    /// <summary>y_t.</summary>
    [Setting("The column of the series that is forecast, such as inflation.")]
    public required Series Y { get; init; }

    /// <summary>x_t.</summary>
    [Setting("With plm x, the column of the regressor; by default x.", Example = "x")]
    public Series? X { get; init; }
}

/// <summary>Values for β, for γ or for both.</summary>
public sealed record LearningHypothesis
{
    /// <summary>β.</summary>
    [Setting("A value for beta, other than 0.", Example = "1")]
    public double? Beta { get; init; }

    /// <summary>γ.</summary>
    [Setting("A value for gamma.", Above = 0, Example = "1")]
    public double? Gamma { get; init; }
}

/// <summary>The settings of <see cref="LearningFit"/>.</summary>
public sealed record LearningFitSettings : LearningOptions
{
    /// <summary>The expectations.</summary>
    [Setting("The expectations, with a row for each cohort in each period, in any order.")]
    public required LearningPanel Panel { get; init; }

    /// <summary>The history.</summary>
    [Setting("The history that cohorts learn from. It should reach back to the oldest one's birth.")]
    public required LearningSeries Series { get; init; }

    /// <summary>The perceived law of motion.</summary>
    [Setting("The perceived law of motion: y is a constant, or an AR(1) with one; or, with none, a multiple of x or of its own lag.")]
    public LawOfMotion Plm { get; init; }

    /// <summary>Null where the periods tell.</summary>
    [Setting("Where periods are whole numbers, how many make a year: with 4, a period is 4 × year + quarter − 1. Needed with age or birth_year.", AtLeast = 1,
        AtMost = 366, Example = "4")]
    public int? PeriodsPerYear { get; init; }

    /// <summary>The Wald tests.</summary>
    [Setting("Hypotheses for Wald tests, each with a value for beta, for gamma or for both.")]
    public IReadOnlyList<LearningHypothesis> Wald { get; init; } = [new() { Beta = 1 }, new() { Gamma = 1 }];
}
