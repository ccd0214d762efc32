using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Tests.Release;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

public class MigrationTests
{
    [Theory]
    [InlineData("fit", "sme.fit")]
    [InlineData("campaign", "sme.monte-carlo")]
    public async Task A_crash_at_each_write_of_a_migration_loses_nothing(string name, string method)
    {
        Released.NeedsTheSameMaths();
        var storage = MortalStorage.Of(Fixture.Path($"format-1/released/{name}/.clest/state"));
        var key = storage.Values.Keys.Single(key => key.EndsWith(ValueNames.Checkpoint, StringComparison.Ordinal));
        var id = key.Split('.')[0];
        var crashes = 0;
        for (; StoredValue.IsOfFormat1(ValueNames.Checkpoint, storage.Values[key]); crashes++)
        {
            storage.WritesLeft = crashes;
            await using var dying = new Bench(storage);
            await dying.Death.WaitAsync(Child.Patience);
        }

        storage.WritesLeft = int.MaxValue;
        await using var bench = new Bench(storage);
        Assert.True(crashes > 2, $"{crashes}");
        Assert.Equal(Undisturbed.Text(Fixture.Path($"format-1/released/{name}.yaml")), await bench.ResultAsync(id));

        // Work that no longer holds is discarded, and the job may have saved new work before its last crash.
        var resumption = (await bench.EndOfAsync(id)).Resumption;
        if (Released.StillHolds(method))
            Assert.StartsWith("Resumed from the checkpoint", resumption);
        else
            Assert.DoesNotContain("block 57 of stage 9", resumption);
    }
}
