namespace ClusterEstimation.SystemTests.Cluster;

public class BuildTests
{
    [Fact]
    public async Task A_worker_with_one_constant_changed_gets_no_work()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Program = Child.Clest, Workers = 0 });
        var copy = Directory.CreateDirectory(cluster.Scratch["copy"]).FullName;
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => Path.GetExtension(file) is ".dll" or ".json"))
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));

        // 0x23 is the instruction that loads a double.
        var methods = Path.Combine(copy, "ClusterEstimation.Methods.dll");
        var code = File.ReadAllBytes(methods);
        code[code.AsSpan().IndexOf<byte>([0x23, .. BitConverter.GetBytes(0.95)]) + 1] ^= 1;
        File.WriteAllBytes(methods, code);

        using var odd = new Node(
            [Child.Clest[0], Path.Combine(copy, "clest.dll"), "node", "--role", "worker", "--port", "1", "--join", cluster.Join],
            new Dictionary<string, string>(), copy);
        await odd.AwaitEventAsync("worker.refused");
        var refusal = Assert.Single(cluster.Events("worker.refused"));
        Assert.Equal((string)refusal["Expected"], (string)refusal["Fingerprint"]);
        Assert.NotEqual((string)refusal["ExpectedBuild"], (string)refusal["Build"]);
        Assert.Equal("refused", (string)(await cluster.AskAsync("nodes"))[1]["state"]);
        Assert.Empty(cluster.Events("worker.joined"));
    }

    /// <summary>
    /// Workers are checked against each other byte for byte, so a sound one with narrower vectors must not differ.
    /// </summary>
    [Fact]
    public async Task Units_have_the_same_bytes_at_every_vector_width()
    {
        async Task<string> DigestsAsync(string disabled) => (await Child.RunAsync(
            [.. Child.TestClest, UnitDigests.Command, .. Examples.Names.Select(name => Repository.File($"examples/{name}"))],
            new Dictionary<string, string> { [$"DOTNET_Enable{disabled}"] = "0" })).Succeeded().Output;

        var widest = await DigestsAsync("");
        Assert.True(widest.Count('\n') >= Examples.Names.Count);
        Assert.Equal(
            widest, await DigestsAsync(System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated ? "AVX512" : "AVX2"));
    }
}
