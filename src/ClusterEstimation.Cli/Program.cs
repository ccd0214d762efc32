using ClusterEstimation.Cli;
using ClusterEstimation.Methods;

return await CommandLine.RunAsync(args, BuiltInMethods.Catalogue);
