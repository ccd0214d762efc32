using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Methods.Scripts;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Commands;

/// <summary>Runs a job's scripts on the user's own machine, and names each before it does. Other jobs pass through.</summary>
internal sealed class ScriptJobs : IDisposable
{
    private readonly InterpreterPool? _pool;
    private readonly ScriptSources _sources;
    private bool _hasNamed;

    /// <param name="file">As it was loaded.</param>
    /// <param name="inForeground">Whether interpreters get the terminal.</param>
    public ScriptJobs(JobFile file, bool inForeground = false)
    {
        (File, _sources) = (file, new ScriptSources(file.Path));
        if (file.Job.Designs[0].Settings is not IScriptSettings)
            return;
        File = file.WithSettings(designs => designs.Select(design => _sources.Read((IScriptSettings)design.Settings)));
        _pool = new InterpreterPool(new LocalLauncher(inForeground));
    }

    /// <summary>With its scripts read.</summary>
    public JobFile File { get; private set; }

    /// <summary>Null unless the job has scripts.</summary>
    public ScriptHost? Host => _pool;

    /// <summary>The job, ready for any cluster. It starts no interpreter if the job leaves nothing to be found out.</summary>
    public JobFile Complete(bool isThorough, CancellationToken cancellation)
    {
        if (_pool is not null && (isThorough || !File.Job.Designs.All(design => ((IScriptSettings)design.Settings).IsSpecified)))
            File = Run(() => File.WithSettings(new ScriptIntake(isThorough, cancellation).Complete));
        return File;
    }

    /// <exception cref="InputException">This machine lacks the interpreter, or the versions that the job names.</exception>
    public void RequireNamedVersions() => Run(() =>
    {
        var named =
            from settings in File.Job.Designs.Select(design => design.Settings).OfType<IScriptSettings>()
            where settings.Versions is not null
            select new ScriptNeeds(settings.Program().Language.Name, settings.Versions!);
        return named.DistinctBy(needs => $"{needs}").All(needs => _pool!.Examine(needs) is { } lack ? throw new UnfitHostException(lack) : true);
    });

    /// <summary>The job with no demands on the interpreter.</summary>
    public Job WithOwnVersions() => _pool is null ? File.Job : File.WithSettings(designs =>
        from IScriptSettings settings in designs.Select(design => design.Settings)
        select settings.With(settings.Script, settings.Files, new Dictionary<string, string>())).Job;

    /// <summary>Does work that may call the scripts.</summary>
    public T Run<T>(Func<T> work)
    {
        foreach (var path in _hasNamed ? [] : _sources.ScriptPaths)
            Terminal.Note($"Running the script {path} on this machine.");
        _hasNamed = true;
        try
        {
            return ScriptHost.Lend(_pool, work);
        }
        catch (UnfitHostException lack)
        {
            throw new InputException($"{File.Path}: this machine cannot run the script, since {lack.Message}.");
        }
    }

    public void Dispose() => _pool?.Dispose();
}
