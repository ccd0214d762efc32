using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs;

/// <summary>A method, whatever its settings. Derive from <see cref="Method{TSettings}"/> to write one.</summary>
public abstract class Method
{
    private protected Method()
    {
    }

    /// <summary>The name that job files use, such as <c>bubbles.confidence-set</c>.</summary>
    public abstract string Name { get; }

    /// <summary>One line on what it does.</summary>
    public abstract string Description { get; }

    internal abstract RecordType SettingsType { get; }

    /// <summary>Checks the settings.</summary>
    internal abstract Design CreateDesign(object settings, long seed);

    internal abstract Plan<Result> CreateUntypedPlan(object settings, long seed);

    internal abstract TableSize LongestTable(Design design);

    /// <summary>Names a correction that reaches only some settings, so that only their stored work is disowned.</summary>
    internal virtual string? CorrectionOf(object settings) => null;
}

/// <summary>A pure function of settings (data among them) and a seed, which describes its heavy work as stages.</summary>
/// <typeparam name="TSettings">A record whose properties carry <see cref="SettingAttribute"/> and their defaults.</typeparam>
[SuppressMessage("ApiDesign", "RS0022", Justification = "This is the one way to derive from Method, which has no protected members to expose.")]
public abstract class Method<TSettings> : Method
    where TSettings : class
{
    internal sealed override RecordType SettingsType => RecordType.Of(typeof(TSettings));

    /// <summary>Checks the settings, and gives a job that a cluster can run.</summary>
    /// <exception cref="SettingException">A setting cannot be used.</exception>
    public Job CreateJob(TSettings settings, long seed = Job.DefaultSeed)
    {
        var design = CreateDesign(settings, seed);
        new JobSize(designs: 1, varied: 0).Add(design, design.Describe());
        return new([design], varied: []);
    }

    /// <summary>Runs the method on the calling thread. The numbers are those that a cluster would give.</summary>
    /// <exception cref="SettingException">A setting cannot be used.</exception>
    /// <exception cref="JobFailedException">There is no result to give.</exception>
    public Result Run(TSettings settings, long seed = Job.DefaultSeed, CancellationToken cancellation = default) =>
        Invariant.Run(() => CreateJob(settings, seed).RunInline(cancellation));

    internal sealed override Design CreateDesign(object settings, long seed)
    {
        ArgumentNullException.ThrowIfNull(settings);
        if (seed is < 0 or > Job.MaxSeed)
            throw new SettingException("seed", $"must be a whole number from 0 to {Job.MaxSeed}, not {seed}.");
        SettingsType.Check(settings, key: "");
        Validate((TSettings)settings);
        var design = new Design(this, settings, seed);

        // A script's quantities are known only after its trial, when this is called again.
        if (this is IStudy && settings is not IRunsScript { Needs: null })
            StudyRules.Validate(design.StudySettings, design.Layout);
        return design;
    }

    internal sealed override Plan<Result> CreateUntypedPlan(object settings, long seed) => CreatePlan((TSettings)settings, seed);

    internal sealed override TableSize LongestTable(Design design) =>
        this is IStudy ? StudyResult.SizeOfSummary(design) : LongestTable((TSettings)design.Settings);

    /// <summary>A method gives this if its settings or data can make a table long.</summary>
    internal virtual TableSize LongestTable(TSettings settings) => default;

    /// <summary>Throws <see cref="SettingException"/> for whatever the ranges in <see cref="SettingAttribute"/> cannot refuse.</summary>
    protected virtual void Validate(TSettings settings)
    {
    }

    /// <summary>
    /// Describes the work. Every node calls this for itself and replays the outcomes of earlier stages, so the plan must depend
    /// on the arguments and those outcomes alone, and the code between stages should be quick.
    /// </summary>
    protected abstract Plan<Result> CreatePlan(TSettings settings, long seed);
}
