using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Methods.Growth;
using ClusterEstimation.Methods.Learning;
using ClusterEstimation.Methods.Peso;
using ClusterEstimation.Methods.Regression;
using ClusterEstimation.Methods.Scripts;
using ClusterEstimation.Methods.Scripts.Grids;
using ClusterEstimation.Methods.SimulatedMoments;
using ClusterEstimation.Methods.Storage;

namespace ClusterEstimation.Methods;

/// <summary>The methods that ship with the product.</summary>
public static class BuiltInMethods
{
    /// <summary>All of them.</summary>
    public static MethodCatalogue Catalogue { get; } = new(
        new BubbleArRoot(),
        new BubbleConfidenceSet(),
        new BubbleCriticalValues(),
        new BubbleGsadf(),
        new BubblePanelGsadf(),
        new BubbleSimulation(),
        new BubbleStudy(),
        new GrowthFit(),
        new GrowthSimulation(),
        new GrowthStudy(),
        new LearningCriticalValues(),
        new LearningFit(),
        new LearningSimulation(),
        new LearningStudy(),
        new PesoFit(),
        new PesoSimulation(),
        new PesoStudy(),
        new RegressionFit(),
        new RegressionSimulation(),
        new RegressionStudy(),
        new ScriptSearch(),
        new ScriptSet(),
        new ScriptStudy(),
        new SmeConfidenceSet(),
        new SmeFit(),
        new SmeSimulation(),
        new SmeStudy(),
        new StorageFit(),
        new StorageSimulation(),
        new StorageStudy());

    /// <summary>Checks the text of a job file that reads no data, such as a study or a simulation, and gives a job that a cluster can run.</summary>
    /// <exception cref="InputException">It is not a valid job; the message gives the line and column.</exception>
    public static Job CreateJob(string yaml)
    {
        ArgumentNullException.ThrowIfNull(yaml);
        var job = Invariant.Run(() => JobFile.Parse(yaml, "The job", overrides: [], Catalogue, RefuseFile).Job);
        return job.Designs[0].Settings is IScriptSettings
            ? throw new SettingException("script", "a job given as text reads no files. Run a script with the clest command.")
            : job;
    }

    /// <summary>Runs the text of a job file that reads no data, on the calling thread. The numbers are those that a cluster would give.</summary>
    /// <exception cref="InputException">It is not a valid job; the message gives the line and column.</exception>
    /// <exception cref="JobFailedException">There is no result to give.</exception>
    public static Result Run(string yaml, CancellationToken cancellation = default) =>
        Invariant.Run(() => CreateJob(yaml).RunInline(cancellation));

    private static SeriesReading RefuseFile(SeriesSource source)
    {
        var advice = source.TablePart is null
            ? "Give the numbers to the estimator's own class, such as StorageFit."
            : "Run a regression on data with the clest command.";
        throw new SettingException("file", $"a job given as text reads no files. {advice}");
    }
}
