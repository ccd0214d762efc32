using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Turns what went wrong in a script into a cause that can be counted.</summary>
internal static partial class Troubles
{
    private const int WordsOfKind = 4;

    /// <summary>From a driver's text: E for an error or W for a warning, and then as for <see cref="Describe"/>.</summary>
    /// <remarks>Messages often quote a replication's own numbers, so those that differ only in such details are one cause.</remarks>
    public static Cause Of(string trouble, string script)
    {
        var text = Describe(trouble[1..], script);
        var start = text.IndexOf(": ", StringComparison.Ordinal) + 2;
        var words = Detail().Replace(text[start..], "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(WordsOfKind);
        var consequence = trouble[0] == 'W' ? Consequence.EstimatesKept : Consequence.NumbersLost;
        return new Cause(text, consequence) { Kind = $"{text[..start]}{string.Join(' ', words)} {trouble[0]}" };
    }

    public static Cause Of(Mishap mishap, ScriptProgram program) => new(
        mishap switch
        {
            Mishap.Hang => $"it passed the time_limit of {program.TimeLimit} s",
            Mishap.OutOfMemory => $"it ran out of memory, with a memory_limit of {program.MemoryLimit} MiB",
            _ => "the interpreter crashed or quit",
        },
        Consequence.NumbersLost);

    /// <param name="report">The file and line, if they are known, and after a unit separator the message.</param>
    /// <param name="script">The script's name.</param>
    public static string Describe(string report, string script) => report.Split('\u001F', 2) is [var place, var message]
        ? $"{OneLine(place == "" ? script : place)}: {OneLine(Address().Replace(message, "0x…")).TrimEnd(':', '.')}"
        : $"{script}: {OneLine(report)}";

    public static string OneLine(string text, int longest = 300)
    {
        var line = Spaces().Replace(text, " ").Trim();
        return line.Length <= longest ? line : $"{line[..(char.IsHighSurrogate(line[longest - 1]) ? longest - 1 : longest)]}…";
    }

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Spaces();

    /// <summary>It would differ from run to run.</summary>
    [GeneratedRegex(@"0x[0-9a-fA-F]{6,}")]
    private static partial Regex Address();

    [GeneratedRegex("""'[^']*'|"[^"]*"|[^ ]*\d[^ ]*""")]
    private static partial Regex Detail();
}
