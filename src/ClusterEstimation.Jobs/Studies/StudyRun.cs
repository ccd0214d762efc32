using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>The replications after the kept ones, as a saved <see cref="Tally"/>.</summary>
/// <param name="End">The count of replications, kept ones included.</param>
/// <param name="Rules">The settings that shaped the tally, or might have stopped it sooner.</param>
/// <param name="Tally">Its bytes.</param>
internal sealed record BinnedRest(long End, string Rules, byte[] Tally);

/// <summary>The replications that a design has run.</summary>
internal sealed record Replications(KeptRows Kept, BinnedRest? Rest = null)
{
    public long Count => Rest?.End ?? Kept.Count;
}

/// <summary>
/// Takes one design to its last replication. Where an earlier job has the replications that come next, they are used and not computed.
/// Tallies do not depend on how replications were grouped, so the result is that of a fresh run.
/// </summary>
internal sealed class StudyRun
{
    private readonly Design _design;
    private readonly StudySettings _settings;
    private readonly Experiment _experiment;
    private readonly Replications? _earlier;

    private StudyRun(Design design, Experiment experiment, Replications? earlier) =>
        (_design, _settings, _experiment, _earlier) = (design, design.StudySettings, experiment, Usable(design, earlier));

    /// <param name="design">A design of a study.</param>
    /// <param name="earlier">What an earlier job ran of the same design.</param>
    /// <param name="illustrated">Whether to make the tables that densities and zip plots are drawn from.</param>
    public static Plan<Result> CreatePlan(Design design, Replications? earlier = null, bool illustrated = true) => design.Prepare().Then(experiment =>
    {
        var run = new StudyRun(design, experiment, earlier);
        return
            from all in run.Advance(new Replications(new KeptRows(design.Layout, default, 0)), pilot: null)
            from underNull in run.RunNull(all.Kept.Count)
            select run.Describe(all, underNull, illustrated);
    });

    /// <summary>The part of an earlier job's replications that this design's settings allow it to use.</summary>
    public static Replications? Usable(Design design, Replications? earlier)
    {
        var settings = design.StudySettings;
        return earlier is null || !earlier.Kept.Layout.Quantities.SequenceEqual(design.Layout.Quantities)
            ? null
            : new Replications(
                earlier.Kept.Take((int)Math.Min(settings.Keep, settings.Replications)),
                earlier.Rest is { } rest && rest.Rules == RulesOf(design) && rest.End <= settings.Replications ? rest : null);
    }

    private static string RulesOf(Design design)
    {
        var all = design.Describe();
        return $"{all["keep"]} {all["stop"]?.ToJsonString()} {all["hypothesis"]?.ToJsonString()}";
    }

    private Plan<Replications> Advance(Replications done, Lazy<Tally>? pilot)
    {
        var (count, stop) = (done.Count, _settings.Stop);
        if (count == _settings.Replications || (stop is not null && Stopping.IsLook(count) && Stopping.IsMet(stop, TallyOf(done, pilot?.Value))))
            return Plan.Done(done);

        var end = Math.Min(_settings.Replications, stop is null ? long.MaxValue : Stopping.NextLook(count));
        if (count < _settings.Keep)
        {
            end = Math.Min(end, _settings.Keep);
            return _earlier?.Kept.Count > count
                ? Advance(new Replications(_earlier.Kept.Take((int)end)), pilot: null)
                : Run(count, end, pilot: null).Then(rows => Advance(new Replications(done.Kept.Append(rows, (int)(end - count))), pilot: null));
        }

        // Sorting the kept rows is not safe to share between threads, so it is done here, under the lock of the lazy value.
        pilot ??= new Lazy<Tally>(() =>
        {
            var exact = Exact(done);
            _ = exact.StartBinned();
            return exact;
        });
        if (_earlier?.Rest?.End > count)
            return Advance(done with { Rest = _earlier.Rest }, pilot);
        return Run(count, end, pilot).Then(more =>
        {
            var rest = pilot.Value.StartBinned();
            if (done.Rest is not null)
                rest.Merge(done.Rest.Tally);
            rest.Merge(more);
            return Advance(done with { Rest = new BinnedRest(end, RulesOf(_design), rest.Save()) }, pilot);
        });
    }

    private Plan<byte[]> Run(long first, long end, Lazy<Tally>? pilot)
    {
        // A stop rule may end the design at any look, so it is taken to be half way.
        var expectedEnd = _settings.Stop is null ? _settings.Replications : Math.Min(_settings.Replications, 2 * end);
        var stage = new ReplicationStage(_design.Layout, _experiment, first, end, pilot)
        {
            WorkAfter = (double)(expectedEnd - end) / (end - first),
        };
        return new(stage, Plan.Done);
    }

    /// <summary>As many replications of the null design as are kept of the design itself; null if it has none.</summary>
    private Plan<KeptRows?> RunNull(int count) => _experiment.Null is { Experiment: var other }
        ? Plan.Of(new ReplicationStage(_design.Layout, other, 0, count, pilot: null), KeptRows? (rows) => new(_design.Layout, rows, count))
        : Plan.Done<KeptRows?>(null);

    private Tally Exact(Replications done) => Tally.Exact(done.Kept, _experiment, _settings.Hypothesis);

    private Tally TallyOf(Replications done, Tally? exact)
    {
        exact ??= Exact(done);
        if (done.Rest is null)
            return exact;
        var all = exact.StartBinned().With(done.Kept);
        all.Merge(done.Rest.Tally);
        return all;
    }

    private Result Describe(Replications all, KeptRows? underNull, bool illustrated)
    {
        var exact = Exact(all);
        var adjustment = underNull is null ? null : new SizeAdjustment(all.Kept, underNull);
        var result = new StudyResult(_settings, _experiment, _design.Layout, TallyOf(all, exact), adjustment).Describe();
        if (_settings is ComparingSettings { Compare: { } compared })
            result = result with { Tables = [result.Tables[0], new PairedDifferences(exact, all.Kept).Describe(compared), .. result.Tables.Skip(1)] };
        return (illustrated ? StudyFigures.Illustrate(result, exact, all.Kept, _experiment.Limits) : result) with { Replications = [all] };
    }
}
