using System.Globalization;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports.Tables;

/// <summary>
/// How the numbers of one statistic are printed: alike where they are of a size, and no finer than they are known.
/// </summary>
internal sealed class Rounding
{
    private const int MostDecimals = 8, Significant = 4;

    private readonly int? _fixed, _usual;
    private readonly bool _isPValue;

    /// <param name="facts">Of one statistic and parameter.</param>
    /// <param name="digits">The user's decimal places.</param>
    public Rounding(IReadOnlyList<Fact> facts, int? digits)
    {
        var (statistic, numbers) = (facts[0].Statistic, facts.Select(fact => fact.Value.Number).OfType<double>().ToList());
        _isPValue = statistic.StartsWith("p_", StringComparison.Ordinal) && statistic != "p_star"
            && numbers.TrueForAll(number => number is >= 0 and <= 1);
        var isFine = facts.Max(fact => fact.Error) is > 0 and < 0.0005;
        var isTest = statistic is "statistic" or "critical_value"
            || (statistic != "estimate" && facts.Any(fact => fact.PValue is not null));
        var areCounts = numbers.Count > 0 && !IsShare(statistic) && !_isPValue && facts.All(fact => DoubtOf(fact) is null)
            && numbers.TrueForAll(double.IsInteger);
        _fixed = areCounts ? 0 : digits ?? (_isPValue ? 3 : IsShare(statistic) ? (isFine ? 4 : 3) : isTest ? 2 : null);

        // Where most want about the same places, all get them.
        var wanted = facts.Select(PlacesFor).OfType<int>().Order().ToList();
        _usual = wanted.Count > 0 && wanted[wanted.Count * 9 / 10] - wanted[wanted.Count / 10] <= 2
            ? wanted[(wanted.Count - 1) / 3]
            : null;
    }

    public static bool IsShare(string statistic) => statistic is "coverage" or "interval_coverage" or "rejection_rate"
        or "size_adjusted_power" or "unbounded_rate" or "failure_rate";

    /// <summary>A number of the fact: its value, its standard error, or an end of its interval.</summary>
    public string Text(double? number, Fact fact)
    {
        if (number is not { } value)
            return "–";
        var own = PlacesFor(fact);
        var places = _fixed ?? (_usual is { } usual ? Math.Clamp(usual, (own ?? usual) - 1, (own ?? usual) + 2) : own ?? 0);
        if (Math.Abs(value) >= 1e9 || (_fixed is null && places > MostDecimals))
        {
            var digits = Math.Clamp(Decade(value) + (own ?? 0), 1, 12);
            return value == 0 ? "0" : value.ToString($"0.{new string('0', digits)}e0", CultureInfo.InvariantCulture);
        }

        // An end of an interval may be of quite another size than its estimate.
        if (_fixed is null && fact.Statistic == FactTable.Interval && Math.Abs(fact.Upper / fact.Lower ?? 1) > 100 && fact.Lower > 0)
            places = Math.Clamp(
                places, Math.Min(1 - Decade(value), MostDecimals), Math.Max(1 - Decade(value), 3 - Decade(value)));

        // However wide its interval, an estimate keeps three digits of its own.
        if (_fixed is null && places <= 0 && fact.Statistic == "estimate")
            places = Math.Min(2 - Decade(value), MostDecimals);
        places = Math.Clamp(places, 0, 12);
        if (_isPValue && value < Math.Pow(10, -places) && number == fact.Value.Number)
            return $"<{Math.Pow(10, -places).ToString($"F{places}", CultureInfo.InvariantCulture)}";
        var text = value.ToString($"F{places}", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    private static double? DoubtOf(Fact fact) =>
        (fact.Precision ?? fact.Error) is > 0 and < double.PositiveInfinity and var doubt ? doubt : null;

    private static int Decade(double number) => number == 0 ? 0 : (int)Math.Floor(Math.Log10(Math.Abs(number)));

    /// <summary>Two digits of its standard error, or else four of its own.</summary>
    private static int? PlacesFor(Fact fact) => DoubtOf(fact) is { } doubt ? 1 - Decade(doubt)
        : (fact.Value.Number ?? fact.Lower ?? fact.Upper) is { } value and not 0 ? Significant - 1 - Decade(value)
        : null;
}
