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
