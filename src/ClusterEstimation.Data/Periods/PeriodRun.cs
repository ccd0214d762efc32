using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Periods;

/// <summary>How a column moves over a table's first rows, if its cells are read as periods.</summary>
internal sealed class PeriodRun
{
    private const double Most = 0.8;

    private readonly int _filled;
    private readonly List<Period> _periods = [];
    private readonly List<long> _steps;
    private readonly List<long> _stamps = [];
    private readonly UnixTime? _unix;

    public PeriodRun(FoundTable table, TimeColumn place)
    {
        var texts = table.Sample.Select(place.TextIn).Where(text => text != "").ToList();
        var survey = new DateSurvey(given: null);
        var dates = texts.Select(DateText.Parse).OfType<WrittenDate>().ToList();
        dates.ForEach(date => survey.Add(line: 0, text: "", date));
        if (survey.TryDecide(table) is { } format)
        {
            // Annual rows may stand among the others.
            var read = dates.Select(format.Read).OfType<Period>().ToList();
            var kind = read.CountBy(period => period.Kind).DefaultIfEmpty().MaxBy(count => count.Value).Key;
            _periods = read.FindAll(period => period.Kind == kind);
            _filled = texts.Count - (read.Count - _periods.Count);
            _unix = format.Unix;
            _stamps = _unix is null ? [] : dates.ConvertAll(date => date.Count / _unix.PerSecond);
        }

        _steps = [.. _periods.Zip(_periods.Skip(1), (before, after) => (long)after.Number - before.Number)];
    }

    /// <summary>1 if it mostly rises, −1 if it mostly falls, and otherwise 0.</summary>
    public int Direction => Math.Sign(_steps.Sum(Math.Sign));

    public bool MostlyFalls => _steps.Count > 1 && 2 * _steps.Count(step => step < 0) > _steps.Count + 1;

    public bool NeverFalls => _steps.TrueForAll(step => step >= 0);

    public bool IsStrictlyOrdered =>
        _steps.Count > 0 && _steps.TrueForAll(step => Math.Sign(step) == Direction && step != 0);

    /// <summary>Whether nearly every row has a period, and most moves are steps of one frequency in one direction.</summary>
    /// <param name="name">The column's. Bare years that repeat need a fitting one, and so do Unix times at odd
    /// seconds.</param>
    public bool IsCalendar(string name)
    {
        var moves = _steps.FindAll(step => step != 0);
        if (moves.Count < 2 || _periods.Count < Most * _filled)
            return false;
        if (_unix is not null)
        {
            var roundSteps = _stamps.Zip(_stamps.Skip(1))
                .Count(pair => (pair.Second - pair.First) % (_unix.IsIntraday ? 60 : 900) == 0);
            return (TimeNames.MentionsTime(name) || roundSteps >= Most * _steps.Count) && IsMostly(moves, _ => true);
        }

        var kind = _periods[0].Kind;
        var isInCalendar = _periods.TrueForAll(period => period.IsDate && period.FirstDay.Year is >= 1500 and <= 2200);
        var mayRepeat = kind != PeriodKind.Integer || TimeNames.MentionsYear(name);
        return isInCalendar && (mayRepeat || moves.Count == _steps.Count) && IsMostly(moves, step => kind switch
        {
            PeriodKind.Day => step is <= 8 or 14 or (>= 27 and <= 34) or (>= 88 and <= 94) or (>= 362 and <= 368),
            PeriodKind.Month => step is 1 or 3 or 6 or 12,
            PeriodKind.Integer when mayRepeat => step is 1 or 2 or 5 or 10,
            _ => step == 1,
        });
    }

    private bool IsMostly(List<long> moves, Func<long, bool> isNatural) =>
        moves.Count(step => Math.Sign(step) == Direction && isNatural(Math.Abs(step))) >= Most * moves.Count;
}
