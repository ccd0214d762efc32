using ClusterEstimation.Cli;
using ClusterEstimation.Harness;

return await CommandLine.RunAsync(args, TestMethods.Catalogue);
