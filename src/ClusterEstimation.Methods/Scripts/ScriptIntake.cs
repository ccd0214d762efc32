using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>
/// Completes a job's designs on the user's own machine: the versions and outputs that they leave out come from a trial.
/// From then on the job is settled, and a coordinator can plan it without running anything.
/// </summary>
/// <param name="isThorough">Whether to look harder for a script that keeps state, and to refuse one.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class ScriptIntake(bool isThorough, CancellationToken cancellation)
{
    /// <summary>Slower calls are not repeated, unless the check is thorough.</summary>
    private const double MostSecondsToRepeat = 2;

    private readonly Dictionary<string, Known> _scripts = [];

    /// <param name="designs">With their files read.</param>
    /// <exception cref="SettingException">A script does not work.</exception>
    public List<IScriptSettings> Complete(IReadOnlyList<Design> designs)
    {
        try
        {
            var tried = designs.Select(design => Try((IScriptSettings)design.Settings, design.Seed)).ToList();
            return tried.ConvertAll(WithOutputs);
        }
        catch (JobFailedException error)
        {
            throw new SettingException("script", char.ToLowerInvariant(error.Message[0]) + error.Message[1..]);
        }
    }

    private IScriptSettings Try(IScriptSettings settings, long seed)
    {
        if (settings.IsSpecified && !isThorough)
            return settings;
        using var trial = new ScriptTrial(settings.With(settings.Script, settings.Files, versions: null).TrialCalls(seed), cancellation);
        var key = settings.Program().Key;
        var isFirst = _scripts.TryAdd(key, new Known());
        var known = _scripts[key];
        var versions = settings.Versions ?? (known.Versions ??= trial.Versions());

        var study = settings as ScriptStudySettings;
        var isWanted = study is { Outputs: null } && known.MayHaveOwnOutputs(settings.Parameters);
        var answers = isFirst || isWanted ? trial.FirstAnswers(study is null ? 1 : Math.Max(study.Replications, 10)) : [];
        if (isFirst && (isThorough || trial.SecondsOfCall < MostSecondsToRepeat))
            known.Doubt = trial.Doubt(isThorough);
        if (isThorough && known.Doubt is { } doubt)
            throw new SettingException("script", ScriptTrial.Explain(doubt, settings.Script.Name));
        if (study is { Outputs: null })
            settings = study with { Outputs = known.Note(answers) };
        return settings.With(settings.Script with { Doubt = known.Doubt }, settings.Files, versions);
    }

    /// <summary>A design that was not tried, or only failed, has the outputs of the first that worked.</summary>
    private IScriptSettings WithOutputs(IScriptSettings settings)
    {
        if (settings is not ScriptStudySettings { Outputs: null } study)
            return settings;
        var known = _scripts[settings.Program().Key];
        return study with
        {
            Outputs = known.Outputs ?? throw new SettingException(
                "script",
                $"its first {known.Failures:N0} replications all failed. {known.FirstFailure}. "
                + "To look into it: clest replay JOB --replication 1 --foreground"),
        };
    }

    /// <summary>What the trials of one script have shown.</summary>
    private sealed class Known
    {
        private readonly HashSet<(string Name, string Value)> _valuesTried = [];
        private bool _outputsVary;

        public Dictionary<string, string>? Versions { get; set; }

        public string? Doubt { get; set; }

        public FreeBlock? Outputs { get; private set; }

        public string? FirstFailure { get; private set; }

        public int Failures { get; private set; }

        /// <summary>A campaign may have thousands of designs, so each value of each parameter is tried but once.</summary>
        public bool MayHaveOwnOutputs(FreeBlock parameters)
        {
            var newValues = parameters.Parse().Count(entry => _valuesTried.Add((entry.Key, entry.Value?.ToJsonString() ?? "")));
            return newValues > 0 || _outputsVary || (Outputs is null && FirstFailure is null);
        }

        /// <returns>The outputs of these answers; null if none succeeded.</returns>
        public FreeBlock? Note(List<Answer> answers)
        {
            if (answers.TrueForAll(answer => answer.HasFailed))
            {
                if (FirstFailure is null && answers.Count > 0)
                    (FirstFailure, Failures) = (answers[0].Trouble!.Text, answers.Count);
                return null;
            }

            var found = ScriptOutputs.Found(answers);
            _outputsVary |= found != (Outputs ??= found);
            return found;
        }
    }
}
