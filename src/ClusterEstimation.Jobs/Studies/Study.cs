using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>A study, whatever its settings.</summary>
internal interface IStudy
{
    StudyLayout Layout(object settings);

    Plan<Experiment> Prepare(object settings, long seed);
}

/// <summary>
/// A Monte Carlo study. It says what to estimate and how to run one replication, and gets the summary with its Monte Carlo errors,
/// the failure counts, the figures, stopping, extending and replaying.
/// </summary>
public abstract class Study<TSettings> : Method<TSettings>, IStudy
    where TSettings : StudySettings
{
    StudyLayout IStudy.Layout(object settings) => new(Quantities((TSettings)settings));

    Plan<Experiment> IStudy.Prepare(object settings, long seed) => Prepare((TSettings)settings, seed);

    /// <summary>What each replication gives. It must follow from the settings at once.</summary>
    protected abstract IReadOnlyList<Quantity> Quantities(TSettings settings);

    /// <summary>Sets a design up, with any costly step in <see cref="Plan.Once"/>. It must not use the properties of <see cref="StudySettings"/>.</summary>
    protected abstract Plan<Experiment> Prepare(TSettings settings, long seed);

    /// <inheritdoc/>
    protected sealed override Plan<Result> CreatePlan(TSettings settings, long seed) => StudyRun.CreatePlan(new Design(this, settings, seed));
}
