using System.Collections;
using System.CommandLine;
using System.Text;
using ClusterEstimation.Commands;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Methods;
using Serilog;

namespace ClusterEstimation.Tests.Cli;

/// <summary>Runs <c>clest</c> without starting a process, for refusals and help.</summary>
/// <remarks>
/// It borrows the working folder and the environment, so the classes that use it join this collection and run alone.
/// </remarks>
[CollectionDefinition(nameof(InProcess), DisableParallelization = true)]
public sealed class InProcess
{
    public static async Task<Outcome> RunAsync(Scratch folder, params string[] arguments)
    {
        Assert.Equal(nameof(InProcess), TestContext.Current.TestCollection.TestCollectionDisplayName);
        var (usualFolder, usualLog) = (Environment.CurrentDirectory, Log.Logger);
        var ownVariables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .Select(entry => (Name: (string)entry.Key, Value: (string)entry.Value))
            .Where(variable => variable.Name.StartsWith("CLEST_", StringComparison.Ordinal)).ToList();

        using var output = new KeptOpen();
        await using var help = new StreamWriter(output, new UTF8Encoding(false)) { AutoFlush = true, NewLine = "\n" };
        await using var error = new StringWriter { NewLine = "\n" };
        var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null, Output = help };

        // A node that should have been refused would otherwise run for ever.
        using var patience = new CancellationTokenSource(Child.Patience);
        try
        {
            Environment.CurrentDirectory = folder.Root;
            ownVariables.ForEach(variable => Environment.SetEnvironmentVariable(variable.Name, null));
            Terminal.Redirection = (output, error);
            var code = await CommandLine.RunAsync(arguments, BuiltInMethods.Catalogue, new(), invocation, patience.Token);
            return new Outcome(code, output.ToArray(), error.ToString());
        }
        finally
        {
            Terminal.Redirection = null;
            ownVariables.ForEach(variable => Environment.SetEnvironmentVariable(variable.Name, variable.Value));
            (Environment.CurrentDirectory, Log.Logger) = (usualFolder, usualLog);
        }
    }

    /// <summary>Commands close standard output after each write.</summary>
    private sealed class KeptOpen : MemoryStream
    {
        public override void Close()
        {
        }
    }
}
