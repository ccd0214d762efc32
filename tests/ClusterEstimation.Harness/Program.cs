using ClusterEstimation.Commands;
using ClusterEstimation.Harness;

if (args is [UnitDigests.Command, .. var jobFiles])
{
    UnitDigests.Print(jobFiles);
    return 0;
}

return await CommandLine.RunAsync(args, TestMethods.Catalogue, TestTimings.Given, CommandLine.AsWholeProgram(), default);
