using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>An axis for a column of numbers, dates or other labels, and the place of each on it.</summary>
internal sealed class TimeAxis
{
    private readonly Dictionary<string, int>? _places;

    public TimeAxis(string title, IReadOnlyList<Datum> values)
    {
        // A forecast's "+1" is a label, and not the period 1.
        static Period? Exactly(string text) => Period.Parse(text) is { } period && period.ToString() == text ? period : null;
        var periods = values.Select(value => value.Text).OfType<string>().Select(Exactly).ToList();
        if (periods.TrueForAll(period => period?.Kind == PeriodKind.Integer))
        {
            Axis = new Axis(
                title, values.All(value => double.IsInteger(value.Number ?? 0)) ? AxisKind.Whole : AxisKind.Linear);
        }
        else if (periods.Count == values.Count && periods.TrueForAll(period => period?.IsDate == true))
        {
            Axis = new Axis(title, AxisKind.Dates);
        }
        else
        {
            List<string> names = [.. values.Select(value => value.ToString()).Distinct()];
            (Axis, _places) = (Axis.Of(title, names), names.Index().ToDictionary(name => name.Item, name => name.Index));
        }
    }

    public Axis Axis { get; }

    /// <param name="value">One of the column's.</param>
    /// <param name="later">1 for the place at which the next period starts.</param>
    public double PlaceOf(Datum value, int later = 0)
    {
        if (_places is not null)
            return _places[value.ToString()] + later;
        if (value.Text is not { } text || Period.Parse(text) is not { } period)
            return (value.Number ?? double.NaN) + later;
        return Axis.Kind == AxisKind.Dates
            ? (period with { Number = period.Number + later }).FirstDay.DayNumber
            : (double)period.Number + later;
    }
}
