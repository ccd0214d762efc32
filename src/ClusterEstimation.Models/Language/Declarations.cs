namespace ClusterEstimation.Models.Language;

/// <summary>How the sub-steps of a period become one observation.</summary>
internal enum Aggregation
{
    Last,
    Average,
    Sum,
}

internal enum ShockLaw
{
    Normal,
    Uniform,

    /// <summary>Not random: the date, in periods, which is 1 at the first observation after the burn-in.</summary>
    Time,

    /// <summary>Not random: the unit of a panel, from 1.</summary>
    Unit,

    /// <summary>Not random: the rows of that unit.</summary>
    UnitSize,

    /// <summary>Not random: the number of units.</summary>
    Units,

    /// <summary>Not random: an observed regressor.</summary>
    Given,
}

/// <summary>How often a panel's shock is drawn anew.</summary>
internal enum ShockSpan
{
    Row,
    Unit,
    Time,
}

/// <summary>The rows of a panel.</summary>
/// <param name="Units">How many units it has.</param>
/// <param name="Sizes">The rows of each in turn. The list repeats if there are more units.</param>
internal sealed record PanelShape(int Units, IReadOnlyList<int> Sizes)
{
    public long Rows => Sizes.Sum(size => (long)size) * (Units / Sizes.Count);

    public int SizeOf(int unit) => Sizes[unit % Sizes.Count];
}

/// <summary>A free parameter. A bound that was not given is infinite.</summary>
internal sealed record Parameter(string Name, double Start, double Min, double Max);

/// <summary>A variable, with the terms that define it.</summary>
internal sealed record Variable(string Name)
{
    /// <summary>Null if it is only in the data.</summary>
    public int? Equation { get; set; }

    /// <summary>Its value before the first step; null for 0.</summary>
    public int? Initial { get; set; }

    public Aggregation Aggregation { get; set; }
}
