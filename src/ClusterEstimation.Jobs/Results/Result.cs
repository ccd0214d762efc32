namespace ClusterEstimation.Jobs.Results;

/// <summary>Something that the reader must know before trusting a number.</summary>
/// <param name="Code">A stable name in kebab case, for scripts.</param>
/// <param name="Message">What not to trust, and what to do about it.</param>
public sealed record ResultWarning(string Code, string Message);

/// <summary>What a method found. It holds no paths, times or hosts: only what the job determines.</summary>
public sealed record Result
{
    /// <summary>What was found, in plain sentences, for the terminal and the top of the report.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>Single values by name, in the order of an <see cref="OrderedDictionary{TKey, TValue}"/>.</summary>
    public IReadOnlyDictionary<string, Datum> Values { get; init; } = new OrderedDictionary<string, Datum>();

    /// <summary>The tables.</summary>
    public IReadOnlyList<Table> Tables { get; init; } = [];

    /// <summary>The figures, which draw on <see cref="Tables"/>.</summary>
    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>The warnings, most serious first.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; init; } = [];

    /// <summary>What each design of a study ran. It is stored beside <c>result.json</c>, never in it.</summary>
    internal IReadOnlyList<Studies.Replications> Replications { get; init; } = [];

    /// <summary>Finds a table by name.</summary>
    public Table Table(string name) =>
        Tables.FirstOrDefault(table => table.Name == name) ?? throw new ArgumentException($"There is no table '{name}'.", nameof(name));

    /// <summary>Makes sure that no overflow or NaN becomes a null in silence.</summary>
    internal Result WithNonFiniteNumbersFlagged()
    {
        return WithNonFiniteNumbersFlagged(
        [
            .. Values.Where(value => value.Value.IsNotFinite).Select(value => value.Key),
            .. from table in Tables
               from column in table.Columns
               where table.Column(column).Any(datum => datum.IsNotFinite)
               select $"{table.Name}.{column}",
        ]);
    }

    /// <param name="places">The values and columns that have such numbers.</param>
    internal Result WithNonFiniteNumbersFlagged(string[] places)
    {
        var warning = new ResultWarning("not-finite", $"These hold null where a number overflowed or was undefined: {string.Join(", ", places)}.");
        return places.Length == 0 ? this : this with { Warnings = [.. Warnings, warning] };
    }
}
