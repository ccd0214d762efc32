using System.Globalization;

namespace ClusterEstimation.Reports.Drawing;

/// <param name="Share">Its place along the axis, from 0 to 1.</param>
/// <param name="Text">Its label.</param>
internal readonly record struct Tick(double Share, string Text);

/// <summary>An axis with its range decided: where each number falls, and which ticks it could have.</summary>
internal sealed class Scale
{
    private const double Margin = 0.04;

    private static readonly int[] RoundDigits = [1, 2, 5];

    private readonly Ruler _ruler;
    private readonly double _least, _most;

    public Scale(Axis axis, IEnumerable<double> values)
    {
        Axis = axis;
        var (least, most) = axis.Kind == AxisKind.Categories
            ? (-0.5, axis.Names.Count - 0.5)
            : axis.Range ?? RangeOf(values);
        _ruler = axis.Kind is AxisKind.Linear or AxisKind.Whole ? Ruler.For(least, most) : default;
        (_least, _most) = (Placed(least), Placed(most));
        var margin = _most == _least ? (_most == 0 || axis.Kind != AxisKind.Linear ? 1 : Math.Abs(_most) / 10)
            : axis.Range is null && axis.Kind != AxisKind.Categories ? Margin * (_most - _least)
            : 0;
        (_least, _most) = (_least - margin, _most + margin);
    }

    public Axis Axis { get; }

    /// <summary>With any offset or unit, each on a line of its own.</summary>
    public string[] TitleLines => (Axis.Title + _ruler.Note).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>0 at the start of the axis and 1 at its end. Far beyond either, it stops.</summary>
    public double ShareOf(double value) => double.IsInfinity(value)
        ? (value > 0 ? 1 : 0)
        : Math.Clamp(ShareOfPlaced(Placed(value)), -100, 100);

    /// <summary>The closest ticks whose labels keep apart.</summary>
    /// <param name="length">The axis's, in pixels.</param>
    /// <param name="room">The pixels along the axis that a label needs.</param>
    public List<Tick> Ticks(double length, Func<string, double> room)
    {
        bool KeepApart(List<Tick> ticks) => ticks.Zip(ticks.Skip(1)).All(pair =>
            (pair.Second.Share - pair.First.Share) * length >= ((room(pair.First.Text) + room(pair.Second.Text)) / 2) - 1e-6);
        var choices = Axis.Kind switch
        {
            AxisKind.Bare => [[]],
            AxisKind.Categories => Enumerable.Range(1, Math.Max(1, Axis.Names.Count)).Select(EveryNthName),
            AxisKind.Dates => DateTicks.Choices(_least, _most),
            AxisKind.Logarithmic => PowerTicks(),
            _ => RoundSteps(_most - _least).Where(step => step >= 1 || !CountsWholes).Select(Multiples),
        };
        return choices.Select(ticks => ticks.Select(tick => new Tick(ShareOfPlaced(tick.At), tick.Text)).ToList())
            .First(KeepApart);
    }

    /// <summary>1, 2 and 5 times the powers of ten, from a tenth of the span up.</summary>
    public static IEnumerable<double> RoundSteps(double span)
    {
        for (var decade = (int)Math.Floor(Math.Log10(span / 10)); ; decade++)
        {
            foreach (var step in RoundDigits.Select(digit => digit * Math.Pow(10, decade)).Where(step => 10 * step >= span))
                yield return step;
        }
    }

    private bool CountsWholes => Axis.Kind == AxisKind.Whole && _ruler.Exponent == 0;

    private static string Text(double value, int digits) =>
        (value + 0.0)
            .ToString(Math.Abs(value) is >= 1e7 and < 1e15 ? "0.######E+0" : $"G{digits}", CultureInfo.InvariantCulture)
            .Replace("E-0", "E-", StringComparison.Ordinal).Replace('-', '−');

    private (double, double) RangeOf(IEnumerable<double> values)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values.Where(value => double.IsFinite(value) && (value > 0 || Axis.Kind != AxisKind.Logarithmic)))
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        return least <= most ? (least, most) : (1, 1);
    }

    private double Placed(double value) => Axis.Kind != AxisKind.Logarithmic ? _ruler.Place(value)
        : value <= 0 ? -1000
        : Math.Log10(value);

    private double ShareOfPlaced(double place) => (place - _least) / (_most - _least);

    private IEnumerable<double> MultiplesOf(double step)
    {
        for (var count = Math.Ceiling((_least / step) - 1e-9); count <= (_most / step) + 1e-9; count++)
            yield return count * step;
    }

    private IEnumerable<(double At, string Text)> Multiples(double step) =>
        MultiplesOf(step).Select(value => (value, Text(value, digits: 9)));

    private IEnumerable<(double At, string Text)> EveryNthName(int stride) =>
        Enumerable.Range(0, (Axis.Names.Count + stride - 1) / stride)
            .Select(i => ((double)i * stride, Axis.Names[i * stride]));

    private IEnumerable<IEnumerable<(double At, string Text)>> PowerTicks()
    {
        var (least, most) = (Math.Pow(10, _least), Math.Pow(10, _most));
        IEnumerable<(double, string)> Within(IEnumerable<double> values) =>
            values.Where(value => value >= least && value <= most).Select(value => (Math.Log10(value), Text(value, 7)));
        if (_most - _least < 0.8 && Math.Abs(_most) < 300)
        {
            return RoundSteps(most - least).Select(step =>
                Within(Enumerable.Range(0, 12).Select(count => (Math.Floor(least / step) + count) * step)));
        }

        var decades = Enumerable.Range(1, 1000).Where(step => 10 * step >= _most - _least).Select(step => MultiplesOf(step)
            .Where(power => power is >= -321 and <= 308)
            .Select(power => (power, Math.Abs(power) <= 4 ? Text(Math.Pow(10, power), 7) : Ruler.Power((int)power))));
        var finer = from power in Enumerable.Range((int)Math.Floor(_least), 5)
                    from digit in RoundDigits
                    select digit * Math.Pow(10, power);
        return _most - _least < 3 && Math.Abs(_most) < 300 ? decades.Prepend(Within(finer)) : decades;
    }
}
