using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Results;

/// <summary>A job file's <c>report</c> block: how a result is shown. It is no part of the job.</summary>
internal sealed record ReportLayout
{
    [Setting("The heading of report.html.")]
    public string? Title { get; init; }

    [Setting("What to call settings, estimators, parameters and statistics; or one value, as in 'rho = 0'.")]
    public IReadOnlyDictionary<string, string>? Labels { get; init; }

    [Setting("A name for each design of a campaign, in order. The names take the place of the varied settings.")]
    public IReadOnlyList<string>? Designs { get; init; }

    [Setting("The tables for a paper, in place of the default one.")]
    public IReadOnlyList<TableLayout>? Tables { get; init; }

    [Setting("The figures for a paper, in place of the default one.")]
    public IReadOnlyList<FigureLayout>? Figures { get; init; }
}

/// <summary>What a table and a figure share.</summary>
internal abstract record ExhibitLayout
{
    [Setting("The name of its files, in lower-case letters, digits and underscores.")]
    public string? Name { get; init; }

    [Setting("Its caption.")]
    public string? Caption { get; init; }

    [Setting("The table of the result that it draws on. By default, summary, estimates or designs.")]
    public string? From { get; init; }

    [Setting("Keep only these values of settings, estimators or parameters, in this order.")]
    public RowConditions? Where { get; init; }

    [Setting("What differs from row to row.")]
    public IReadOnlyList<string>? Rows { get; init; }

    [Setting("What differs from panel to panel.")]
    public IReadOnlyList<string>? Panels { get; init; }
}

internal enum ErrorPlace
{
    Below,
    Beside,
    None,
}

internal sealed record TableLayout : ExhibitLayout
{
    [Setting("What differs from column to column.")]
    public IReadOnlyList<string>? Columns { get; init; }

    [Setting("The statistics to show, in order.")]
    public IReadOnlyList<string>? Statistics { get; init; }

    [Setting("Single values of a fit, such as n and r2, to add after its parameters.")]
    public IReadOnlyList<string>? Values { get; init; }

    [Setting("Decimal places: one number, or one for each statistic. By default, as the standard errors warrant.",
        AtLeast = 0, AtMost = 12)]
    public IReadOnlyList<int>? Digits { get; init; }

    [Setting("Where standard errors stand, in parentheses.")]
    public ErrorPlace? Errors { get; init; }

    [Setting("Whether stars mark p-values of at most 10%, 5% and 1%.")]
    public bool Stars { get; init; } = true;

    [Setting("Text to put before the table's own note.")]
    public string? Note { get; init; }
}

internal enum FigureKind
{
    Curves,
    Intervals,
    NestedLoop,
    Heat,
    Episodes,
}

internal sealed record FigureLayout : ExhibitLayout
{
    [Setting("The kind of figure. By default, the one that suits the designs.")]
    public FigureKind? Kind { get; init; }

    [Setting("The statistic to draw.")]
    public string? Statistic { get; init; }

    [Setting("The setting along the horizontal axis of curves or a heat plot.")]
    public string? X { get; init; }

    [Setting("What differs from line to line, or from symbol to symbol.")]
    public IReadOnlyList<string>? Lines { get; init; }
}
