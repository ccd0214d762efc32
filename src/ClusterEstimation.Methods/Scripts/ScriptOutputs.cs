using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>The names that <c>analyse</c> returns, with the fields of each, as the quantities of a study.</summary>
internal sealed class ScriptOutputs
{
    public const string Key = "outputs";

    private const string OnlyEstimator = "script";
    private const int MostNames = 10_000, LongestName = 200;

    private static readonly string[] Fields = ["estimate", "se", "lower", "upper", "p_value"];

    private readonly OrderedDictionary<string, string[]> _fields = [];
    private readonly List<Quantity> _quantities = [];

    /// <exception cref="SettingException">They are no quantities.</exception>
    public ScriptOutputs(FreeBlock? written)
    {
        foreach (var (name, listed) in written?.Parse() ?? [])
        {
            string[] fields = [.. (listed as JsonArray ?? [listed?.DeepClone()]).Select(field => FreeBlock.TextIn(field) ?? "")];
            if (Problem(name, fields) is { } problem)
                throw new SettingException(Key, problem);
            _fields[name] = fields;
            _quantities.Add(QuantityOf(name, fields));
        }

        if (written is not null && _fields.Count is 0 or > MostNames)
            throw new SettingException(Key, $"a replication must give from 1 to {MostNames:N0} names, and not {_fields.Count:N0}.");
        if (_quantities.CountBy(quantity => (quantity.Estimator, quantity.Parameter)).Any(same => same.Value > 1))
            throw new SettingException(Key, $"a name with no estimator is the same as one that starts with '{OnlyEstimator}/'.");
    }

    public IReadOnlyList<Quantity> Quantities => _quantities;

    public IReadOnlyList<string> Names => _fields.Keys;

    /// <summary>Those that some answers have between them, in the order in which they first come.</summary>
    /// <exception cref="JobFailedException">They are no quantities.</exception>
    public static FreeBlock Found(IReadOnlyList<Answer> answers)
    {
        foreach (var (replication, answer) in answers.Index())
            RefuseRepeats(answer.Labels, replication);
        var names = answers.SelectMany(answer => answer.Labels).Distinct().GroupBy(label => label.Name, label => label.Field);
        if (names.Select(name => Problem(name.Key, [.. name])).OfType<string>().FirstOrDefault() is { } problem)
            throw new JobFailedException($"In what analyse returns, {problem}");
        JsonNode InOrder(IEnumerable<string> fields) =>
            new JsonArray([.. fields.OrderBy(field => Array.IndexOf(Fields, field)).Select(field => JsonValue.Create(field))]);
        return new(new JsonObject(names.Select(name => KeyValuePair.Create<string, JsonNode?>(name.Key, InOrder(name)))).ToJsonString());
    }

    /// <summary>For each label, its place in a row that has every field of every quantity.</summary>
    /// <exception cref="JobFailedException">One has none, and would be lost.</exception>
    public int[] PlacesOf(Label[] labels, long replication)
    {
        RefuseRepeats(labels, replication);
        return Array.ConvertAll(labels, label => _fields.TryGetValue(label.Name, out var fields, out var quantity) && fields.Contains(label.Field)
            ? (quantity * Fields.Length) + Array.IndexOf(Fields, label.Field)
            : throw new JobFailedException(
                $"Replication {replication + 1:N0} gave the {label.Field} of {Wording.Quote(label.Name)}, which is not among the job's outputs. "
                + $"Return the same names each time, with NaN where there is no number, or list them all under '{Key}'."));
    }

    public void Write(Answer answer, int[] places, Replication replication)
    {
        var row = new double[_quantities.Count * Fields.Length];
        Array.Fill(row, double.NaN);
        for (var i = 0; i < places.Length; i++)
            row[places[i]] = answer.Numbers[i];
        for (var quantity = 0; quantity < _quantities.Count; quantity++)
        {
            var (outputs, first) = (_quantities[quantity].Outputs, quantity * Fields.Length);
            if (outputs.HasFlag(Outputs.Estimate))
                replication.Estimate(quantity, row[first], row[first + 1]);
            if (outputs.HasFlag(Outputs.Interval))
                replication.Interval(quantity, row[first + 2], row[first + 3]);
            if (outputs.HasFlag(Outputs.PValue))
                replication.PValue(quantity, row[first + 4]);
            if (Impossible(row.AsSpan(first, Fields.Length)) is { } fault)
                replication.Fail(quantity, fault);
            if (answer.Trouble is { } cause)
                replication.Count(quantity, cause);
        }

        replication.FailIncomplete();
    }

    private static void RefuseRepeats(Label[] labels, long replication)
    {
        if (labels.CountBy(label => label).FirstOrDefault(label => label.Value > 1).Key is { Name: not null } twice)
            throw new JobFailedException($"Replication {replication + 1:N0} gave the {twice.Field} of {Wording.Quote(twice.Name)} twice.");
    }

    /// <param name="fields">One quantity's, in the order of <see cref="Fields"/>.</param>
    private static string? Impossible(ReadOnlySpan<double> fields) => fields switch
    {
        [_, < 0, ..] => "a standard error was negative",
        [_, _, var lower, var upper, _] when lower > upper => "lower was above upper",
        [.., < 0 or > 1] => "a p-value was not between 0 and 1",
        _ => null,
    };

    private static string? Problem(string name, string[] fields)
    {
        var quoted = Wording.Quote(name);
        if (name.Length > LongestName || name.Split('/', 2).Contains("") || name.Any(char.IsControl))
            return $"{quoted} is no name. Use a parameter's, or estimator/parameter, in one line of at most {LongestName} characters.";
        if (fields.Except(Fields).FirstOrDefault() is { } unknown)
            return $"{quoted} has the field {Wording.Quote(unknown)}. {Wording.Suggest(unknown, Fields, "fields")}";
        if (fields.Length == 0 || (fields.Contains("se") && !fields.Contains("estimate")))
            return $"{quoted} needs an estimate.";
        return fields.Contains("lower") == fields.Contains("upper") ? null : $"{quoted} needs both lower and upper, or neither.";
    }

    private static Quantity QuantityOf(string name, string[] fields)
    {
        Outputs If(string field, Outputs outputs) => fields.Contains(field) ? outputs : Outputs.None;
        var (estimator, parameter) = name.Split('/', 2) is [var first, var second] ? (first, second) : (OnlyEstimator, name);
        return new(
            estimator, parameter,
            If("estimate", Outputs.Estimate) | If("se", Outputs.EstimateAndError) | If("lower", Outputs.Interval) | If("p_value", Outputs.PValue));
    }
}
