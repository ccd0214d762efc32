namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>
/// The image and a cluster of its program, each made when the first test of the collection asks for it.
/// </summary>
public sealed class Built : IAsyncDisposable
{
    private readonly Lazy<Task<Image>> _image = new(() => Image.BuildAsync());
    private readonly Lazy<Task<Image>> _released = new(() => Image.BuildAsync(commit: "7835a10"));
    private ProcessCluster? _cluster;

    internal Task<Image> ImageAsync() => _image.Value;

    /// <summary>That of the first release.</summary>
    internal Task<Image> ReleasedImageAsync() => _released.Value;

    /// <summary>
    /// The command that starts the published clest, which is compiled ahead of time. Only Linux builds the image.
    /// </summary>
    internal async Task<string[]> ClestAsync() => OperatingSystem.IsLinux() ? [(await ImageAsync()).Program] : Child.Clest;

    /// <summary>For tests that submit jobs and harm no node. The collection's tests run one at a time.</summary>
    internal async Task<ProcessCluster> ClusterAsync() =>
        _cluster ??= await ProcessCluster.StartAsync(new() { Program = await ClestAsync() });

    public async ValueTask DisposeAsync()
    {
        _cluster?.Dispose();
        foreach (var image in new[] { _image, _released }.Where(image => image is { IsValueCreated: true, Value.IsCompletedSuccessfully: true }))
            (await image.Value).Dispose();
    }
}

[CollectionDefinition(nameof(UsesImage))]
public sealed class UsesImage : ICollectionFixture<Built>;
