using System.Diagnostics;
using System.Reflection;
using Xunit.v3;

namespace ClusterEstimation.Tests;

/// <summary>Skips a test, with the reason, when what it needs is absent. Where REQUIRE_PROGRAMS is set, a missing program fails it.</summary>
internal static class Needs
{
    public static string SharedFile(string relativePath)
    {
        var test = ((IXunitTestMethod)TestContext.Current.TestMethod).Method;
        Assert.True(test.IsDefined(typeof(UsesSharedDataAttribute)), $"Mark {test.Name} with [UsesSharedData].");
        return Path.Combine(Repository.Shared, relativePath);
    }

    public static void That(bool present, string what)
    {
        // A skip is an exception, which Assert.All and property checks turn into a failure.
        var callers = new StackTrace().GetFrames().Select(frame => frame.GetMethod()?.DeclaringType);
        if (callers.Any(caller => caller == typeof(Assert) || caller?.Namespace == "CsCheck"))
            Assert.Fail($"Ask for {what} before the assertion or property check, which would swallow a skip.");

        if (!present && Environment.GetEnvironmentVariable("REQUIRE_PROGRAMS") is not (null or ""))
            Assert.Fail($"Needs {what}.");
        Assert.SkipUnless(present, $"Needs {what}.");
    }

    public static Task<PostgreSql> PostgreSqlAsync()
    {
        That(PostgreSql.Programs is not null, "a PostgreSQL server's programs");
        return PostgreSql.CreateAsync();
    }

    public static async Task<Network> NetworkAsync(int hosts)
    {
        var network = await Network.TryCreateAsync(hosts);
        That(network is not null, "network namespaces: Linux, root and iproute2");
        return network;
    }

    public static bool IsOnPath(string program) => PathOf(program) is not null;

    public static string? PathOf(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    public static void Programs(params string[] programs)
    {
        foreach (var program in programs)
            That(IsOnPath(program), $"{program} on the PATH");
    }

    public static void Signals() => That(!OperatingSystem.IsWindows(), "Unix signals");
}
