using System.Globalization;

namespace ClusterEstimation.Jobs.Periods;

/// <summary>A run of digits or letters in a date, and each thing that it could be.</summary>
internal readonly record struct DateWord
{
    // English, German, French, Spanish, Italian, Dutch and Portuguese.
    private static readonly string[][] Months =
    [
        .. new[]
        {
            "january januar jänner janvier enero gennaio januari janeiro",
            "february februar février fevrier febrero febbraio februari fevereiro",
            "march märz mrz mars marzo maart mrt março",
            "april avril abril aprile",
            "may mai mayo maggio mei maio",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august août aout agosto augustus",
            "september septembre septiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember décembre diciembre dicembre dezembro",
        }.Select(names => names.Split(' ')),
    ];

    public int? Year { get; private init; }

    /// <summary>From 1 to 31.</summary>
    public int? Small { get; private init; }

    public int? Week { get; private init; }

    public int? Month { get; private init; }

    public bool IsName { get; private init; }

    /// <summary>The letter that it is, or that stands for it: Q, M, W, or A for a whole year.</summary>
    public char Letter { get; private init; }

    /// <summary>The quarter, if it is one of I to IV.</summary>
    public int? Roman { get; private init; }

    public static DateWord Of(string text)
    {
        if (int.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            int? UpTo(int most) => text.Length <= 2 && number >= 1 && number <= most ? number : null;
            var year = text.Length == 2 || number >= 1000 ? number : (int?)null;
            return new() { Year = year, Small = UpTo(31), Week = UpTo(53), Month = UpTo(12) };
        }

        if (MonthNamed(text) is { } month)
            return new() { Month = month, IsName = true };
        return text.ToUpperInvariant() switch
        {
            "I" => new() { Roman = 1 },
            "II" => new() { Roman = 2 },
            "III" => new() { Roman = 3 },
            "IV" => new() { Roman = 4 },
            "T" or "K" or "QTR" or "QUARTER" or "QUARTAL" => new() { Letter = 'Q' },
            "MM" => new() { Letter = 'M' },
            "KW" or "WK" or "WEEK" => new() { Letter = 'W' },
            "ANNUAL" or "YEAR" or "TOTAL" or "AVERAGE" => new() { Letter = 'A' },
            [var letter] => new() { Letter = letter },
            _ => default,
        };
    }

    /// <summary>Three letters or more must begin the names of one month only.</summary>
    private static int? MonthNamed(string text)
    {
        bool Begins(string[] names) => names.Any(name => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));
        var month = text.Length < 3 ? -1 : Array.FindIndex(Months, Begins);
        return month >= 0 && month == Array.FindLastIndex(Months, Begins) ? month + 1 : null;
    }
}
