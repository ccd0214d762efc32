using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Commands;

internal static class ExitCode
{
    public const int Done = 0;
    public const int JobFailed = 1;
    public const int BadInput = 2;
    public const int Unreachable = 3;

    /// <summary>What shells report for a command that Ctrl-C ended.</summary>
    public const int Interrupted = 130;

    /// <summary>A failure as <c>--json</c> prints it.</summary>
    public static string Json(int code, string message)
    {
        var name = code switch { JobFailed => "job-failed", BadInput => "bad-input", Unreachable => "unreachable", _ => "interrupted" };
        var error = new JsonObject { ["code"] = name, ["exit_code"] = code, ["message"] = message };
        return new JsonObject { ["error"] = error }.ToJsonString(ResultWriter.ReadableJson) + "\n";
    }
}
