using System.Security.Cryptography;
using ClusterEstimation.Data;

namespace ClusterEstimation.Harness;

/// <summary>Prints a digest of the first block of each of some jobs' first stages, as a worker would send it.</summary>
public static class UnitDigests
{
    public const string Command = "--unit-digests";

    public static void Print(IEnumerable<string> jobFiles)
    {
        foreach (var file in jobFiles)
        {
            var plan = SeriesReader.Load(file, [], TestMethods.Catalogue).Job.TaskOf(0).CreatePlan();
            while (plan.Stage is { } stage)
            {
                // Small stages are run whole, which leads on to the next.
                var blocks = stage.Blocks <= 8 ? stage.Blocks : 1;
                var partial = stage.Run(0, blocks, CancellationToken.None);
                Console.WriteLine(
                    $"{Path.GetFileName(file)}, {stage.Name}: {Convert.ToHexString(SHA256.HashData(partial))}");
                if (blocks < stage.Blocks)
                    break;

                var reducer = stage.StartReducer();
                reducer.Merge(partial);
                plan = plan.After(reducer.Save());
            }
        }
    }
}
