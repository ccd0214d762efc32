using System.Text.RegularExpressions;

namespace ClusterEstimation.Data.Periods;

/// <summary>What a column's name says about time.</summary>
internal static partial class TimeNames
{
    /// <summary>Whether it is enough to take the column for the periods.</summary>
    public static bool IsTime(string name) => Time().IsMatch(name);

    /// <summary>Whether one of its words is about time, as in trade_date and OpenTime.</summary>
    public static bool MentionsTime(string name) => TimeWord().IsMatch(Spaced(name));

    public static bool MentionsDate(string name) => DateWord().IsMatch(Spaced(name));

    public static bool MentionsYear(string name) => YearWord().IsMatch(Spaced(name));

    /// <summary>Whether it surely names a month or a quarter, beside a column of years.</summary>
    public static bool IsPart(string name) => Part().IsMatch(name);

    /// <summary>The letters of what its numbers may count within a year: Q, M or W.</summary>
    public static string PartLetters(string name) => name.ToLowerInvariant() switch
    {
        "period" or "per" or "periode" or "période" or "periodo" => "MQ",
        "month" or "monat" or "mois" or "mes" or "mese" or "maand" or "m" or "mm" or "mo" or "mon" or "mnth" or "月" => "M",
        "quarter" or "qtr" or "quartal" or "trimestre" or "kwartaal" or "q" or "qq" or "qrt" or "季度" => "Q",
        "week" or "wk" or "isoweek" or "iso_week" or "kw" or "woche" or "semaine" or "semana" => "W",
        _ => "",
    };

    private static string Spaced(string name) => WordBreak().Replace(name, " ");

    [GeneratedRegex(
        "^(t|time([_ ]period|stamp)?|p[ée]riode?|(observation[_ "
        + "])?date|year|quarter|month|week|day|datum|jahr|zeit|ann[ée]e|fecha|a[ñn]o|anno|jaar):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Time();

    [GeneratedRegex("^(month|monat|mois|mes|period|quarter|qtr|quartal)$", RegexOptions.IgnoreCase)]
    private static partial Regex Part();

    [GeneratedRegex(@"_|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();

    [GeneratedRegex(
        @"\b(\w?dates?|datetime|time|timestamp|ts|dt|epoch|unix|p[ée]riod[eo]?|years?|yr|fy|months?|quarters?|qtr|weeks?|days?"
        + @"|datum|zeit|monat|mois|mes|fecha|tarih|tanggal|дата|период|месяц|год)\b|日期|时间|時間|日付|年月|날짜|일자",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();

    [GeneratedRegex(@"\b(\w?date|datetime|timestamp|datum|fecha|дата)\b|日期|日付|날짜|일자", RegexOptions.IgnoreCase)]
    private static partial Regex DateWord();

    [GeneratedRegex(@"\b(f?year|yr|yyyy|fy|time|period|date|jahr|ann[ée]e|a[ñn]o|anno|jaar|år|rok|год)\b|年", RegexOptions.IgnoreCase)]
    private static partial Regex YearWord();
}
