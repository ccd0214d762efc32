using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Data.Timelines;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Periods;

/// <summary>Reads the periods of one column, and holds them against <c>from</c> and <c>to</c>.</summary>
internal sealed class PeriodColumn(FoundTable table, TimeColumn place, SeriesSource source)
{
    private const double DaysInMonth = 30.4;

    private readonly DateSurvey _survey = new(source.DateOrder);
    private DateFormat _format = new();
    private Period? _to;
    private string? _firstFlagged;
    private int _risesLessFalls;
    private long _shortestStep = long.MaxValue;

    /// <summary>Whether the rows crossed the bound in a gap, so that wanted ones may yet come, out of order.</summary>
    private bool _leaptOverEnd;

    public TimeColumn Place => place;

    public bool IsSettled => _survey.IsSettled;

    /// <summary>The frequency that is read. Unless it is set, that of the first period.</summary>
    public PeriodKind? Kind { get; set; }

    public Period? First { get; private set; }

    public Period Last { get; private set; }

    public Period? From { get; private set; }

    /// <summary>Whether all the rows proved to lie outside the bounds.</summary>
    public bool HasNoneLeft { get; private set; }

    /// <summary>The bound that the rows run towards.</summary>
    public string EndKey => Direction < 0 ? "from" : "to";

    /// <summary>Whether even the nearest period that the next row could have lies beyond that bound.</summary>
    public bool HasReachedEnd => Direction != 0 && !_leaptOverEnd && End is { } end
        && (NearestNext is { } next ? Direction * Compare(next, end, EndKey) > 0 : Direction * Compare(Last, end, EndKey) >= 0);

    /// <summary>The frequency in which <c>from</c> or else <c>to</c> is written.</summary>
    public PeriodKind? BoundKind => (From ?? _to)?.Kind;

    /// <summary>On the rows so far.</summary>
    public IEnumerable<string> Notes =>
        _firstFlagged is null ? [] : [$"Status flags on periods were ignored, as in {Wording.Quote(_firstFlagged)}."];

    /// <summary>1 for oldest first, −1 for newest first, and 0 until the rows tell.</summary>
    private int Direction => Math.Sign(_risesLessFalls);

    private Period? End => Direction < 0 ? From : _to;

    /// <summary>Null where a step could leave the calendar. Days that stand for months may fall anywhere in the next one.</summary>
    private Period? NearestNext => _shortestStep >= 400 || !Last.IsDate || Last.FirstDay.Year >= 2500 ? null
        : Last.Kind == PeriodKind.Day && _shortestStep >= 25 ? Moved(Last.As(PeriodKind.Month), (int)Math.Round(_shortestStep / DaysInMonth))
        : Moved(Last, (int)_shortestStep);

    public static bool HasCountAsBound(SeriesSource source) =>
        new[] { source.From, source.To }.Any(text => int.TryParse(text, out var count) && count < 1000);

    /// <summary>False if the row has no period.</summary>
    public bool Survey(Row row)
    {
        var text = place.TextIn(row);
        if (DateText.Parse(text) is not { } date)
            return false;
        _survey.Add(row.Line, text, date);
        return true;
    }

    /// <summary>Ends the survey.</summary>
    public void Decide(List<string> notes)
    {
        _format = _survey.Decide(table, notes);
        (From, _to) = (Bound(source.From, "from"), Bound(source.To, "to"));
    }

    /// <summary>The row's period, of any frequency; null if it has none.</summary>
    public (Period Period, bool IsFlagged)? Read(Row row)
    {
        var text = place.TextIn(row);
        if (DateText.Parse(text) is not { } date || _format.Read(date) is not { } period)
            return null;
        _firstFlagged ??= date.IsFlagged ? text : null;
        return (period, date.IsFlagged);
    }

    public Period? PeriodIn(Row row) => Read(row)?.Period;

    public bool IsOfItsKind(Period period) => period.Kind == (Kind ?? period.Kind);

    /// <summary>Whether a period carries on in the direction of those so far, if they have one.</summary>
    public bool Follows(Period? period) =>
        period is { } next && next != Last && Math.Sign((long)next.Number - Last.Number) != -Direction;

    /// <summary>Notes a period, and says whether it is wanted.</summary>
    public bool Admit(Period period)
    {
        if (First is not null && (long)period.Number - Last.Number is not 0 and var step)
        {
            var isGap = Math.Abs(step) > Spacing.LongestStep(period.Kind, Math.Min(_shortestStep, Math.Abs(step)));
            _leaptOverEnd |= isGap && Direction * Compare(period, End, EndKey) > 0 && !HasReachedEnd;
            (_risesLessFalls, _shortestStep) = (_risesLessFalls + Math.Sign(step), Math.Min(_shortestStep, Math.Abs(step)));
        }

        (First, Last, Kind) = (First ?? period, period, period.Kind);
        return !(Compare(period, From, "from") < 0 || Compare(period, _to, "to") > 0);
    }

    public InputException Unreadable(Row row)
    {
        var text = place.TextIn(row);
        var problem = DateText.Parse(text) switch
        {
            { } date when _format.Read(date) is not null =>
                $"is not written like the first period, {First}, so the frequency changes. To choose one frequency, "
                + "write 'from' and 'to' in it",
            { Shape: DateShape.DayOrMonth } => $"is not a date with the {(_format.Order == DateOrder.DayFirst ? "day" : "month")} first",
            not null => "is not in the calendar",
            null => $"is not a period such as {DateText.Forms}",
        };
        var advice = source.PanelValue is not null || source.TablePart is not null ? "Rewrite it."
            : First is null ? "Rewrite it, or set 'time: none' if the rows run from oldest to newest."
            : $"Rewrite it, or {(Direction < 0 ? "start the series after" : "end the series before")} it with '{EndKey}: {Last}'.";
        return table.Error(
            row.Line,
            $"{Wording.Quote(text)} in {(source.PanelValue is null ? "the time " : "")}column "
            + $"{table.Quoted(place.Column)} {problem}. {advice}");
    }

    public SettingException NoneLeft()
    {
        HasNoneLeft = true;
        return new(From is null ? "to" : "from", $"no row is left: the periods in {table.Name} run from {First} to {Last}.");
    }

    private Period Moved(Period period, int steps) => period with { Number = period.Number + (Direction * steps) };

    // A bare year is a year, whatever the column makes of whole numbers.
    private Period? Bound(string? text, string key) => text is null ? null : DateText.Parse(text) switch
    {
        { Shape: DateShape.Whole, Year: < 100_000 } whole when whole.Year < 10_000 || _format.Compact == CompactKind.None =>
            new Period(PeriodKind.Integer, whole.Year),
        { } date when _format.Read(date) is { } period => period,
        _ => throw new SettingException(key, $"expected a period such as {Period.Forms}, not {Wording.Quote(text)}."),
    };

    private int Compare(Period period, Period? bound, string key) => bound switch
    {
        null => 0,
        { } limit when limit.Kind == period.Kind || (limit.IsDate && period.IsDate) => period.CompareWith(limit),
        _ => throw new SettingException(key, $"{bound} cannot be compared with the periods in {table.Name}, such as {period}."),
    };
}
