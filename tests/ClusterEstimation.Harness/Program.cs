using ClusterEstimation.Commands;
using ClusterEstimation.Harness;

return await CommandLine.RunAsync(args, TestMethods.Catalogue, TestTimings.Given, CommandLine.AsWholeProgram(), default);
