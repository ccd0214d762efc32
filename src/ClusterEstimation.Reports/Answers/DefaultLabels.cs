using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Reports.Answers;

/// <summary>What a paper would call the things that a result names by their keys.</summary>
internal static partial class DefaultLabels
{
    private const int LongestValue = 60;

    private static readonly Dictionary<string, string> Columns = new()
    {
        ["data.column"] = "Series",
        ["n"] = "Observations",
        ["se"] = "Std. error",
        ["se_clustered"] = "Clustered std. error",
        ["se_paper"] = "Paper's std. error",
        ["mc_se"] = "Monte Carlo std. error",
        ["p_value"] = "p-value",
        ["p_value_clustered"] = "Clustered p-value",
        ["statistic_clustered"] = "Clustered statistic",
        ["r2"] = "R²",
        ["sd"] = "Std. dev.",
        ["q50"] = "Median",
        ["median_abs_error"] = "Median abs. error",
        ["mean_se"] = "Mean std. error",
        ["coverage"] = "Wald coverage",
        ["median_interval_width"] = "Median width",
        ["size_adjusted_power"] = "Size-adjusted power",
        ["unbounded_rate"] = "Share unbounded",
        ["failure_rate"] = "Share failed",
        ["stockouts"] = "Stock-outs",
        ["replications_run"] = "Replications",
        ["rho_hat"] = "Least-squares root",
    };

    /// <summary>The built-in methods' own estimators, tests and parameters.</summary>
    private static readonly Dictionary<string, string> Names = new()
    {
        ["wild-webb"] = "wild (Webb)",
        ["fuller"] = "Fuller",
        ["anderson-rubin"] = "Anderson-Rubin",
        ["newey-west"] = "Newey-West",
        ["sargan"] = "Sargan test",
        ["j"] = "J test",
        ["j-test"] = "J test",
        ["first-stage-f"] = "First-stage F test",
        ["no_shift"] = "No shift",
        ["mean_root"] = "Mean root",
        ["p_root_above_1"] = "P(root > 1)",
        ["p_star"] = "p*",
    };

    private static readonly HashSet<string> Acronyms =
    [
        .. "adf sadf gsadf bsadf rmse ssr ols 2sls liml gmm ml iv j hc0 hc1 hc2 hc3 cr1 cr3 sme reset".Split(' '),
    ];

    /// <summary>For a column of a result's table, a statistic, or the last part of a setting's key.</summary>
    public static string OfColumn(string name)
    {
        if (Columns.TryGetValue(name, out var known))
            return known;
        if (OfParameter(name) is var letter && letter != name)
            return letter;
        if (Quantile().Match(name) is { Success: true } quantile)
            return $"{quantile.Groups[1]}% quantile";
        if (!Words().IsMatch(name))
            return name;
        if (name.StartsWith("p_", StringComparison.Ordinal))
            return $"p-value, {Spelt(name[2..])}";
        var spelt = Spelt(name.Replace("mc_se", "MC std. error", StringComparison.Ordinal));
        return char.IsAsciiLetter(spelt[0]) ? char.ToUpperInvariant(spelt[0]) + spelt[1..] : spelt;
    }

    /// <summary>A parameter keeps the user's name, unless that spells a Greek letter.</summary>
    public static string OfParameter(string name)
    {
        var stem = name.TakeWhile(char.IsAsciiLetter).Count();
        return Names.GetValueOrDefault(name)
            ?? (Greek.LetterOf(name[..stem]) is { } letter && !name.Contains(' ') && !name.EndsWith("_se", StringComparison.Ordinal)
            ? letter + name[stem..]
            : name);
    }

    /// <summary>For an estimator or a test, such as ols/cr1.</summary>
    public static string OfMethod(string name) =>
        string.Join(", ", name.Split('/').Select(part => Names.GetValueOrDefault(part) ?? Acronym(part)));

    /// <summary>For the values of one varied setting. A block is named by what differs, or else by its number.</summary>
    public static Dictionary<Datum, string> OfValues(IReadOnlyList<Datum> values, string setting)
    {
        var parts = values.Select(value => PartsOf(value).ToList()).ToList();
        var common = parts.Skip(1).Aggregate(parts.FirstOrDefault()?.AsEnumerable() ?? [], Enumerable.Intersect).ToHashSet();
        var texts = parts.ConvertAll(own => string.Join(", ", own.Except(common).ToList() is [_, ..] some ? some : own));
        var isFit = values.Zip(texts).All(pair => pair.Second.Length <= LongestValue || !IsYaml(pair.First))
            && texts.Distinct().Count() == texts.Count;
        return values.Index().DistinctBy(value => value.Item)
            .ToDictionary(value => value.Item, value => isFit ? texts[value.Index] : $"{setting} {value.Index + 1}");
    }

    private static bool IsYaml(Datum value) => value.Text is ['{', .., '}'] or ['[', .., ']'];

    private static string Acronym(string word) => Acronyms.Contains(word) ? word.ToUpperInvariant() : word;

    private static string Spelt(string name) => string.Join(' ', name.Split('_').Select(word => Acronym(OfParameter(word))));

    private static IEnumerable<string> PartsOf(Datum value)
    {
        try
        {
            return IsYaml(value) ? [.. Leaves(YamlReader.ReadFragment(value.Text!, new Place("")), key: "")]
                : [value == Datum.Missing ? "default" : Display.Short(value)];
        }
        catch (InputException)
        {
            // A column's name may only look like YAML.
            return [Display.Short(value)];
        }
    }

    private static IEnumerable<string> Leaves(Node node, string key) => node switch
    {
        MapNode block => block.Entries.SelectMany(entry => Leaves(entry.Value, entry.Key)),
        ListNode list when key != "" && list.Items.All(item => item is ScalarNode { Text.Length: < 12 }) =>
            [$"{OfParameter(key)} = {string.Join(" ", list.Items.Cast<ScalarNode>().Select(item => item.Text))}"],
        ListNode list => list.Items.SelectMany(item => Leaves(item, key: "")),
        ScalarNode scalar => [key is "" or "base" ? scalar.Text : $"{OfParameter(key)} = {scalar.Text}"],
        _ => [$"no {key}"],
    };

    [GeneratedRegex(@"^q([0-9]+(\.[0-9]+)?)$")]
    private static partial Regex Quantile();

    // Shorter names are symbols, such as x and y.
    [GeneratedRegex("^[a-z][a-z0-9_]{2,}$")]
    private static partial Regex Words();
}
