namespace ClusterEstimation.Jobs.Settings;

/// <summary>A settings record whose other settings decide which columns of a table it needs.</summary>
internal interface IRequestsTable
{
    TableRequest Request { get; }
}

/// <summary>The columns to read from a table whose rows may come in any order, and may have gaps.</summary>
/// <param name="Numbers">Those that hold numbers.</param>
/// <param name="Groups">Those whose text only tells groups apart.</param>
/// <param name="NeedsTime">Whether rows must be put in time order within each unit.</param>
/// <param name="Blame">Gives the error for a column and its problem, at the place where the job names it.</param>
internal sealed record TableRequest(
    IReadOnlyList<string> Numbers, IReadOnlyList<string> Groups, bool NeedsTime, Func<string, string, InputException> Blame)
{
    /// <summary>The column of units.</summary>
    public string? Unit { get; init; }

    /// <summary>Equal for requests that read alike.</summary>
    public string Key => string.Join('\n', [$"{NeedsTime} {Numbers.Count}", Unit, .. Numbers, .. Groups]);
}

internal enum ColumnRole
{
    Numbers,
    Groups,
    Unit,
    Time,
}

/// <summary>One series out of a request. That of a unit or time is empty where the table has none.</summary>
internal sealed record TablePart(TableRequest Request, ColumnRole Role, string Name = "")
{
    /// <summary>Every column, for a script, as one attachment.</summary>
    public static TablePart Whole(IReadOnlyDictionary<string, string[]?> texts) =>
        new(new([], [], NeedsTime: false, (_, problem) => new(problem)), ColumnRole.Numbers) { Texts = texts };

    /// <summary>Equal for parts that read alike.</summary>
    public string Key => Texts is null
        ? $"{Role} {Name}\n{Request.Key}"
        : string.Join('\n', ["whole", .. Texts.Select(column => string.Join('\0', [column.Key, .. column.Value ?? []]))]);

    /// <summary>For <see cref="Whole"/> alone: the columns that the job says are text, with any levels of each.</summary>
    public IReadOnlyDictionary<string, string[]?>? Texts { get; private init; }
}

/// <summary>What a <see cref="TableRequest"/> read, in file order, with NaN for a gap.</summary>
/// <param name="Numbers">By name.</param>
/// <param name="Groups">By name, with a number for each label.</param>
/// <param name="Unit">A number for each unit.</param>
/// <param name="Time">Whole numbers from 0, in which a lag is 1.</param>
[ReadBy(typeof(TableType))]
internal sealed record TableData(
    IReadOnlyDictionary<string, Series> Numbers, IReadOnlyDictionary<string, Series> Groups, Series? Unit, Series? Time)
{
    public IEnumerable<Series> All => Numbers.Values.Concat(Groups.Values).Concat(new[] { Unit, Time }.OfType<Series>());

    public int Rows => All.First().Values.Length;
}
