using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>What a .dta file says before its data. The formats are those of Stata's <c>help dta</c>.</summary>
/// <param name="Release">114 to 119. From 117 on, sections stand between tags.</param>
/// <param name="Rows">The observations.</param>
/// <param name="Variables">The columns.</param>
/// <param name="DataStart">Where the first row is.</param>
internal sealed record StataLayout(int Release, int Rows, StataVariable[] Variables, long DataStart)
{
    private const string FirstTags = "<stata_dta><header><release>";

    public int RowBytes => Variables[^1].Offset + Variables[^1].Size;

    public long DataEnd => DataStart + ((long)Rows * RowBytes);

    /// <summary>The bytes for a variable's name, or that of a set of labels.</summary>
    public int NameBytes => Release >= 118 ? 129 : 33;

    /// <summary>An old file starts with its release, its byte order and a 1.</summary>
    public static bool IsStartOf(ReadOnlySpan<byte> start) =>
        start.StartsWith("<stata_dta>"u8) || start is [>= 102 and <= 116, 1 or 2, 1, ..];

    public static StataLayout Read(StataBytes file)
    {
        file.Position = 0;
        var layout = file.Has(FirstTags) ? ReadTagged(file) : ReadOld(file);
        if (layout.RowBytes > DataLimits.RowCharacters)
            throw new InputException($"{file.Name}: a row may take at most {DataLimits.RowCharacters:N0} bytes.");
        file.Position = layout.DataEnd;
        return layout;
    }

    private static StataLayout ReadOld(StataBytes file)
    {
        var start = file.Take(4);
        var release = start[0] == '<' ? throw file.Damaged() : Supported(file, start[0], 114, 116);
        file.IsBigEndian = start[1] == 1;
        var (count, rows) = WithinLimits(file, file.Number(2), file.Number(4));

        // The data set's label and time.
        file.Position += 81 + 18;
        int[] types = [.. file.Take(count).Select(type => StataVariable.TypeOfOld(type))];
        var names = file.Texts(count, 33);
        file.Position += 2 * (count + 1);
        var (formats, labelSets) = (file.Texts(count, 49), file.Texts(count, 33));
        file.Position += 81 * count;

        // Notes and other characteristics, up to one of kind 0.
        for (var entry = 0; (file.Number(1), file.Number(4)) is (not 0, var length); entry++)
            file.Position += entry < DataLimits.StataEntries ? length : throw file.Damaged();
        return new(release, rows, VariablesOf(file, types, names, formats, labelSets), file.Position);
    }

    private static StataLayout ReadTagged(StataBytes file)
    {
        var release = int.TryParse(file.Texts(1, 3)[0], out var written) ? written : throw file.Damaged();
        var isUnicode = Supported(file, release, 117, 119) >= 118;
        var (countBytes, nameBytes) = (release == 119 ? 4 : 2, isUnicode ? 129 : 33);
        T Within<T>(string tag, Func<T> read)
        {
            file.Expect($"<{tag}>");
            var content = read();
            file.Expect($"</{tag}>");
            return content;
        }

        void Skip(string tag, Func<long> length) => Within(tag, () =>
        {
            var skipped = length();
            return file.Position += skipped;
        });

        file.Expect("</release>");
        file.IsBigEndian = Within("byteorder", () => file.Has("MSF") || (file.Has("LSF") ? false : throw file.Damaged()));
        var (count, rows) = WithinLimits(
            file, Within("K", () => file.Number(countBytes)), Within("N", () => file.Number(isUnicode ? 8 : 4)));
        Skip("label", () => file.Number(isUnicode ? 2 : 1));
        Skip("timestamp", () => file.Number(1));
        file.Expect("</header>");

        // Some programs write a wrong map, so the sections are followed in turn.
        Skip("map", () => 14 * 8);
        var types = Within("variable_types", () => Enumerable.Range(0, count).Select(_ => (int)file.Number(2)).ToArray());
        var names = Within("varnames", () => file.Texts(count, nameBytes));
        Skip("sortlist", () => countBytes * (count + 1));
        var formats = Within("formats", () => file.Texts(count, isUnicode ? 57 : 49));
        var labelSets = Within("value_label_names", () => file.Texts(count, nameBytes));
        Skip("variable_labels", () => count * (isUnicode ? 321 : 81));
        file.Expect("<characteristics>");
        for (var entry = 0; !file.Has("</characteristics>"); entry++)
            Skip("ch", () => entry < DataLimits.StataEntries ? file.Number(4) : throw file.Damaged());
        file.Expect("<data>");
        return new(release, rows, VariablesOf(file, types, names, formats, labelSets), file.Position);
    }

    private static int Supported(StataBytes file, int release, int oldest, int newest) =>
        release >= oldest && release <= newest
        ? release
        : throw new InputException(
            $"{file.Name}: this Stata file has format {release}, and formats 114 to 119 (Stata 10 and later) can be read. "
            + "Save it again with 'saveold, version(14)', or as CSV.");

    private static (int Count, int Rows) WithinLimits(StataBytes file, long count, long rows)
    {
        DataLimits.RequireShape(file.Name, rows, count);
        return ((int)count, (int)rows);
    }

    private static StataVariable[] VariablesOf(
        StataBytes file, int[] types, string[] names, string[] formats, string[] labelSets)
    {
        var (variables, offset) = (new StataVariable[types.Length], 0);
        for (var i = 0; i < types.Length; i++)
        {
            variables[i] = new StataVariable(names[i], types[i], offset, StataDates.UnitOf(formats[i]), labelSets[i]);
            offset += variables[i].Size > 0 ? variables[i].Size : throw file.Damaged();
        }

        return variables;
    }
}
