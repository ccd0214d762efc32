namespace ClusterEstimation.Jobs.Stages;

/// <summary>Work that ends in a <typeparamref name="T"/>: either the value, or a stage and what follows from its outcome. Making one runs nothing.</summary>
public sealed class Plan<T>
{
    private readonly Func<byte[], Plan<T>>? _next;
    private readonly Lazy<T>? _deferred;
    private readonly T _value;

    internal Plan(T value) => _value = value;

    private Plan(Lazy<T> value) => (_deferred, _value) = (value, default!);

    internal Plan(Stage stage, Func<byte[], Plan<T>> next) => (Stage, _next, _value) = (stage, next, default!);

    /// <summary>The stage to run next; null when <see cref="Value"/> is ready.</summary>
    internal Stage? Stage { get; }

    /// <summary>
    /// The steps after the last stage run when this is first read, so a coordinator can leave them to a worker.
    /// </summary>
    internal T Value => Stage is not null
        ? throw new InvalidOperationException($"The stage '{Stage.Name}' has yet to run.")
        : _deferred is null ? _value : _deferred.Value;

    /// <summary>Goes on to more work, which may depend on this plan's value.</summary>
    public Plan<TNext> Then<TNext>(Func<T, Plan<TNext>> next) =>
        Stage is null ? next(Value) : new Plan<TNext>(Stage, outcome => After(outcome).Then(next));

    /// <summary>Turns this plan's value into another.</summary>
    public Plan<TNext> Select<TNext>(Func<T, TNext> map) => Stage is null
        ? new Plan<TNext>(new Lazy<TNext>(() => map(Value)))
        : new Plan<TNext>(Stage, outcome => After(outcome).Select(map));

    /// <summary>Lets a query run plans one after another: <c>from a in first from b in second(a) select …</c>.</summary>
    public Plan<TResult> SelectMany<TNext, TResult>(Func<T, Plan<TNext>> next, Func<T, TNext, TResult> combine) =>
        Then(value => next(value).Select(other => combine(value, other)));

    /// <summary>Runs every stage on the calling thread, as an estimator does inside a replication. The value is the one that a cluster gives.</summary>
    public T RunInline(CancellationToken cancellation = default)
    {
        var plan = this;
        while (plan.Stage is { } stage)
        {
            var reducer = stage.StartReducer();
            reducer.Merge(stage.Run(0, stage.Blocks, cancellation));
            plan = plan.After(reducer.Save());
        }

        return plan.Value;
    }

    /// <summary>What is left to do once <see cref="Stage"/> has this outcome.</summary>
    internal Plan<T> After(byte[] outcome) => _next?.Invoke(outcome) ?? throw new InvalidOperationException("The plan has no stage left.");
}

/// <summary>Makes plans: a finished one, a single costly step, and one for each of the three kinds of stage.</summary>
/// <remarks>
/// A stage takes a function that creates its kernel. Each kernel is used by one thread at a time, so it may keep scratch space,
/// but an item's result must not depend on which items the kernel ran before.
/// </remarks>
public static class Plan
{
    /// <summary>A plan with no work left.</summary>
    public static Plan<T> Done<T>(T value) => new(value);

    /// <summary>Does one costly step, such as solving a model, on one worker. All the others are sent its numbers.</summary>
    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="compute">The step. It should check its token several times a second.</param>
    public static Plan<double[]> Once(string name, Func<CancellationToken, double[]> compute) =>
        Of(new OnceStage(name, compute), OnceStage.Read);

    /// <summary>
    /// As <see cref="Once"/>, but designs of a campaign that begin with the same key share one computation.
    /// </summary>
    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="key">Everything that the step's numbers depend on, as text.</param>
    /// <param name="compute">The step. It should check its token several times a second.</param>
    public static Plan<double[]> Shared(string name, string key, Func<CancellationToken, double[]> compute) =>
        Of(new OnceStage(name, compute) { SharedAs = $"{name}: {key}" }, OnceStage.Read);

    /// <summary>Counts, for every cell of a grid, the simulated statistics on each side of the observed one.</summary>
    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="size">All cells and draws.</param>
    /// <param name="blockSize">The cells and draws of one kernel call: some milliseconds of work, chosen from the settings alone.</param>
    /// <param name="createKernel">Creates a kernel.</param>
    public static Plan<TailCounts> GridBootstrap(string name, GridSize size, GridSize blockSize, Func<GridBootstrapKernel> createKernel)
    {
        var stage = new GridBootstrapStage(name, size, blockSize, createKernel);
        return Of(stage, stage.Read);
    }

    /// <summary>Runs independent replications, each of which gives a row of numbers or fails with a cause.</summary>
    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="replications">How many to run.</param>
    /// <param name="outputs">The numbers in a row.</param>
    /// <param name="blockSize">Replications in a block, chosen from the settings but never from their total.</param>
    /// <param name="createKernel">Creates a kernel.</param>
    public static Plan<ReplicationResults> Replications(string name, int replications, int outputs, int blockSize, Func<ReplicationKernel> createKernel)
    {
        var stage = new RowStage(name, replications, outputs, blockSize, createKernel);
        return Of(stage, outcome => new ReplicationResults(stage.Read(outcome)));
    }

    /// <summary>Evaluates a criterion at many points, or minimises it from many starts.</summary>
    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="points">How many points or starts there are.</param>
    /// <param name="outputs">How many numbers each gives besides the criterion, such as the parameters that a start ended at.</param>
    /// <param name="blockSize">Points in a block, chosen from the settings alone.</param>
    /// <param name="createKernel">Creates a kernel.</param>
    public static Plan<SearchSurface> GridSearch(string name, int points, int outputs, int blockSize, Func<GridSearchKernel> createKernel)
    {
        var stage = new RowStage(name, points, outputs + 1, blockSize, () =>
        {
            var kernel = createKernel();
            return (point, row, cancellation) =>
            {
                row[0] = kernel((int)point, row[1..], cancellation);
                return null;
            };
        });
        return Of(stage, outcome => new SearchSurface(stage.Read(outcome)));
    }

    /// <summary>A stage whose outcome is read only where its value is needed.</summary>
    internal static Plan<T> Of<T>(Stage stage, Func<byte[], T> read) => new Plan<byte[]>(stage, Done).Select(read);
}
