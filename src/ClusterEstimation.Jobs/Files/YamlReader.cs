using ClusterEstimation.Jobs.Settings;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Reads one YAML document into nodes that remember their places.</summary>
internal sealed class YamlReader
{
    public const int MaxDepth = 32;

    /// <summary>The most values in a document, counting each use of an alias in full.</summary>
    public const int MaxValues = 1_000_000;

    public const string BackslashAdvice = "Between double quotes a backslash is an escape, so put a Windows path in single quotes, or in none.";

    private readonly Parser _parser;
    private readonly Func<Mark, Place> _placeOf;
    private readonly Dictionary<AnchorName, (Node Node, int Values)> _anchors = [];
    private int _values;

    private YamlReader(string text, Func<Mark, Place> placeOf) => (_parser, _placeOf) = (new Parser(new StringReader(text)), placeOf);

    /// <summary>Text that was copied from a web page has no-break spaces, which YAML would take for letters.</summary>
    public static Node ReadFile(string text, string fileName) => Read(text.Replace('\u00A0', ' '), mark => new Place(fileName, mark.Line, mark.Column));

    public static Node ReadFragment(string text, Place place) => Read(text, _ => place);

    private static Node Read(string text, Func<Mark, Place> placeOf)
    {
        var reader = new YamlReader(text, placeOf);
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error)
        {
            // The parser gives no position for a tab, and for some other faults only the start of the file.
            var lines = text.ReplaceLineEndings("\n").Split('\n');
            var tabbed = Array.FindIndex(lines, line => line.TakeWhile(char.IsWhiteSpace).Contains('\t') && line.Trim() != "");
            if (tabbed >= 0 && error.Message.Contains("tab", StringComparison.Ordinal))
                throw placeOf(new Mark(0, tabbed + 1, 1)).Error("this line is indented with a tab. Indent with spaces.");
            var mark = new[] { error.Start, error.End, reader._parser.Current?.End ?? Mark.Empty }.Max();
            var advice = lines.ElementAtOrDefault((int)mark.Line - 1) switch
            {
                { } line when line.Contains('\\') && line.Contains('"') => $" {BackslashAdvice}",
                { } line when line.TrimEnd().EndsWith(": -", StringComparison.Ordinal) => " For standard input, put the dash in quotes.",
                _ when lines[0].StartsWith("```", StringComparison.Ordinal) => " Remove the lines of backticks around the job.",
                { } line when line.Contains(": `") || line.Contains("[`") => " Put text that starts with a backtick in quotes.",
                _ => "",
            };
            throw placeOf(mark).Error($"this is not valid YAML. {error.Message}{advice}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The parser reports some unclosed brackets and malformed tags this way, without a position of its own.
            throw placeOf(reader._parser.Current?.End ?? Mark.Empty).Error("the YAML after this point is not valid; look for an unclosed bracket.");
        }
    }

    private Node ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new NullNode(_placeOf(Mark.Empty));

        var root = ReadNode(depth: 0);
        _parser.Consume<DocumentEnd>();
        return _parser.TryConsume<DocumentStart>(out var second)
            ? throw _placeOf(second.Start).Error("a second YAML document starts here; a job file holds one.")
            : root;
    }

    private Node ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
                throw _placeOf(alias.Start).Error($"no anchor {Wording.Quote(alias.Value.Value)} is defined above this alias.");
            Count(anchored.Values, _placeOf(alias.Start));
            return anchored.Node;
        }

        var start = _parser.Consume<NodeEvent>();
        var place = _placeOf(start.Start);
        if (depth > MaxDepth)
            throw place.Error($"blocks and lists are nested more than {MaxDepth} deep.");

        var valuesBefore = _values;
        Count(1, place);
        Node node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new NullNode(place),
            Scalar scalar => new ScalarNode(place, scalar.Value)
            {
                TextColumn = place.Line > 0 ? TextColumn(scalar) : null,
                IsQuoted = scalar.Style != ScalarStyle.Plain,
            },
            SequenceStart => ReadList(place, depth),
            _ => ReadMap(place, depth),
        };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = (node, _values - valuesBefore);
        return node;
    }

    private static long? TextColumn(Scalar scalar)
    {
        var quote = scalar.Style == ScalarStyle.Plain ? 0 : 1;
        var isVerbatim = scalar.Start.Line == scalar.End.Line && scalar.End.Column - scalar.Start.Column == scalar.Value.Length + (2 * quote);
        return isVerbatim ? scalar.Start.Column + quote : null;
    }

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadNode(depth + 1));
        RefuseDecimalCommas(items);
        return new ListNode(place, items);
    }

    /// <summary>[0,5, 1,5] would be four numbers. [0,5] alone may well be two, but not beside a comma with a space, nor as in [0,05].</summary>
    private static void RefuseDecimalCommas(List<Node> items)
    {
        var pairs = items.Zip(items.Skip(1)).Select(pair => (Left: pair.First as ScalarNode, Right: pair.Second as ScalarNode)).ToList();
        static bool Touch(ScalarNode? left, ScalarNode? right) => left?.TextColumn + left?.Text.Length + 1 is { } next && next == right?.TextColumn;
        static bool IsDigits(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange('0', '9');
        var isMixed = pairs.Exists(pair => !Touch(pair.Left, pair.Right));
        foreach (var (left, right) in pairs.Where(pair => Touch(pair.Left, pair.Right)))
        {
            var digits = right!.Text.Split(';', ' ')[0];
            if (IsDigits(left!.Text.TrimStart('-')) && IsDigits(digits) && (isMixed || digits is ['0', _, ..] || right.Text.Contains(';')))
                throw left.Place.Error($"{left.Text},{digits} looks like one number with a comma. Write a decimal point, or a space after each comma.");
        }
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var entries = new OrderedDictionary<string, MapEntry>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var written = ReadNode(depth + 1);
            var key = written as ScalarNode ?? throw written.Place.Error($"expected a key, not {written.Shown}.");
            if (entries.TryGetValue(key.Text, out var first))
                throw key.Place.Error($"the key {key.Shown} is repeated{(first.KeyPlace.Line > 0 ? $"; it is first on line {first.KeyPlace.Line}" : "")}.");
            entries.Add(key.Text, new MapEntry(key.Text, key.Place, ReadNode(depth + 1)));
        }

        return new MapNode(place, [.. entries.Values]);
    }

    private void Count(int values, Place place)
    {
        _values += values;
        if (_values > MaxValues)
            throw place.Error($"with its aliases written out, the file holds more than {MaxValues:N0} values.");
    }
}
