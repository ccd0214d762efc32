using System.Globalization;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Why a figure is known to differ.</summary>
internal sealed record Reason(string Code, string Explanation);

/// <summary>A figure to reproduce.</summary>
/// <param name="Table">Where it stands.</param>
/// <param name="Case">Its row there.</param>
/// <param name="Parameter">What it is about.</param>
/// <param name="Statistic">What it says of that.</param>
/// <param name="Printed">With the digits that were printed, which tell its rounding.</param>
/// <param name="Read">Finds ours in the result of its part.</param>
internal sealed record Cell(string Table, string Case, string Parameter, string Statistic, string Printed, Func<Result, Measured> Read)
{
    /// <summary>From a row of <see cref="PrintedFigures"/> that has those five columns.</summary>
    public Cell(string[] row, Func<Result, Measured> read)
        : this(row[0], row[1], row[2], row[3], row[4], read)
    {
    }

    /// <summary>The printed figure's simulation variance over ours: the inverse ratio of their independent samples.</summary>
    public double VarianceRatio { get; init; }

    /// <summary>The gap to allow, where that is fixed beforehand.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The true value, if that is known. A printed figure that misses it differs, however near ours falls.</summary>
    public double? Exact { get; init; }

    public Reason? IfItDiffers { get; init; }

    public double Published => double.Parse(Printed, CultureInfo.InvariantCulture);

    /// <summary>Half a unit of the last printed digit.</summary>
    public double Rounding =>
        double.Parse($"5e-{decimal.Parse(Printed, NumberStyles.Float, CultureInfo.InvariantCulture).Scale + 1}", CultureInfo.InvariantCulture);
}

/// <summary>A file that we cannot ship, and how to make it and any that goes with it.</summary>
internal sealed record DataNeed(string File, string Source, string? Companion = null);

/// <summary>One job of a replication.</summary>
/// <param name="Name">Names its folder.</param>
/// <param name="Job">The text of its job file, which stands in the folder of the data.</param>
/// <param name="Cells">What it reproduces.</param>
/// <param name="Needs">Its data, if any.</param>
internal sealed record PaperPart(string Name, string Job, IReadOnlyList<Cell> Cells, DataNeed? Needs = null);

/// <summary>A paper's tables, as ordinary jobs.</summary>
internal abstract class Paper
{
    public static IReadOnlyList<Paper> All { get; } =
        [new BubblesPaper(), new ClassicStudies(), new LearningPaper(), new PesoPaper(), new StoragePaper(), new SmePaper()];

    public abstract string Name { get; }

    /// <summary>Ends the sentence "Two agree when their gap is within".</summary>
    public virtual string Rule => $"the printed rounding plus {Comparison.Errors} standard errors, counting the simulation error of both";

    /// <summary>The citation, and how the figures are made.</summary>
    public abstract IEnumerable<string> Introduction(bool full);

    /// <param name="full">The paper's own size, or else about a minute's work.</param>
    public abstract IEnumerable<PaperPart> Parts(bool full);

    /// <summary>Adds the paper's figures to its comparison.</summary>
    public virtual Result Illustrate(Result comparison, IReadOnlyList<(PaperPart Part, Result? Result)> parts) => comparison;
}
