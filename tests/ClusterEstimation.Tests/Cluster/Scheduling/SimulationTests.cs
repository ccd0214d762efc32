namespace ClusterEstimation.Tests.Cluster.Scheduling;

public class SimulationTests
{
    [Theory]
    [InlineData(1, 1000)]
    [InlineData(3, 1500)]
    [InlineData(12, 500)]
    [InlineData(100, 40)]
    [InlineData(1000, 6)]
    public void Every_block_is_counted_once_and_only_jobs_that_kill_workers_fail(int workers, int schedules)
    {
        var (faults, setAside) = (0, 0);
        for (var seed = 0; seed < schedules; seed++)
        {
            var cluster = new SimulatedCluster(seed, workers);
            var failure = Record.Exception(() => Assert.All(cluster.Run(), job =>
            {
                Assert.Equal(job.KillsWorkers ? 0 : null, job.KilledBy?.First);
                Assert.True(job.KillsWorkers || job.Sum == job.Stages.Sum(blocks => blocks * (blocks + 1) / 2));
            }));
            Assert.True(failure is null, $"Seed {seed}: {failure}");
            faults += cluster.Faults;
            setAside += cluster.WorkersSetAside;
        }

        Assert.True(faults > schedules, "The schedules end before their faults strike.");
        Assert.True(workers < 12 || setAside > schedules / 4, "The wrong workers come too late.");
    }
}
