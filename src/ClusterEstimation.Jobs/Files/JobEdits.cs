using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Changes to a job as it was written, before it is bound.</summary>
internal static class JobEdits
{
    private const string ColumnKey = "data.column";

    /// <summary>Several columns make a campaign, in which each has the span that it has.</summary>
    public static MapNode OverColumns(MapNode root, ListNode columns) => Variation.Read(root).Any(variation => variation.Key == ColumnKey)
        ? throw columns.Place.Error($"{ColumnKey}: several columns are named here, and others under vary.")
        : columns.Items.Count == 0 || columns.Items.DistinctBy(item => item.Shown).Count() < columns.Items.Count
        ? throw columns.Place.Error($"{ColumnKey}: name at least one column, and none twice.")
        : Revary(root, ColumnKey, columns);

    /// <summary>The groups of <c>by</c> make a campaign, in which <c>where</c> chooses each in turn.</summary>
    public static MapNode OverGroups(MapNode root, GroupsException found)
    {
        var (place, where) = (root.PlaceOf($"{found.Key}.by"), $"{found.Key}.where");

        // The groups were found for the first design, and another might have more.
        string[] choosers = [found.Key, where, $"{found.Key}.file", $"{found.Key}.sheet", $"{found.Key}.by"];
        bool ChoosesRows(Variation one) =>
            choosers.Contains(one.Key) || one.Key.StartsWith($"{where}.", StringComparison.Ordinal);
        if (Variation.Read(root).FirstOrDefault(ChoosesRows) is { } other)
            throw place.Error(
                $"{found.Key}.by: it cannot be used while the job varies {other.Key}. 'by' may list several columns.");

        Node Text(string text) => new ScalarNode(place, text) { IsQuoted = true };
        Node Block(string[] group) =>
            new MapNode(place, [.. found.Columns.Zip(group, (column, text) => new MapEntry(column, place, Text(text)))]);
        return found.Columns is [var only] && !only.Split('.').Contains("")
            ? Revary(root, $"{where}.{only}", new ListNode(place, [.. found.Groups.Select(group => Text(group[0]))]))
            : Revary(root, where, new ListNode(place, [.. found.Groups.Select(Block)]));
    }

    /// <summary>Applies one <c>--set KEY=VALUE</c>.</summary>
    public static MapNode Override(MapNode root, string assignment)
    {
        var place = new Place($"--set {Wording.Quote(assignment)}");
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var text] || key.Split('.').Contains(""))
            throw place.Error("expected KEY=VALUE, such as draws=999 or data.column=price.");
        if (key.Count('.') >= YamlReader.MaxDepth)
            throw place.Error($"keys are nested more than {YamlReader.MaxDepth} deep.");

        // Anything else is taken as it is, so that a path or a column name needs no YAML quoting.
        var value = text is "" or "null" or ['[' or '{' or '"' or '\'', ..] ? YamlReader.ReadFragment(text, place) : new ScalarNode(place, text);
        if (key.StartsWith($"{Variation.Block}.", StringComparison.Ordinal))
            return Revary(root, key[(Variation.Block.Length + 1)..], value);

        // Otherwise vary would override the command line in silence.
        var varied = Variation.Read(root);
        if (varied.Any(variation => variation.Key == key))
            return Revary(root, key, new ListNode(place, [value]));
        return varied.FirstOrDefault(variation => variation.Overlaps(new Variation(key, place, [value]))) is { } other
            ? throw place.Error($"the job varies {other.Key}, which sets this too. Set {other.Key} itself, or stop varying it with --set vary.{other.Key}=.")
            : root.With(key.Split('.'), value);
    }

    /// <summary>Replaces the values of one varied key, which keeps its place in the order.</summary>
    private static MapNode Revary(MapNode root, string key, Node values)
    {
        var entries = Variation.Read(root).Select(one => new MapEntry(one.Key, one.Place, one.Key == key ? values : new ListNode(one.Place, one.Values)))
            .ToList();
        if (!entries.Exists(entry => entry.Key == key))
            entries.Add(new MapEntry(key, values.Place, values));
        return root.With([Variation.Block], new MapNode(values.Place, entries));
    }
}
