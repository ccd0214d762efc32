using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Scripts;

internal sealed record ScriptStudySettings : ComparingSettings, IScriptSettings
{
    [Setting("A .py or .R file that defines generate and analyse.", Example = "study.py")]
    public required ScriptFile Script { get; init; }

    [Setting(IScriptSettings.FilesDescription, Example = "[helpers.py]")]
    public IReadOnlyList<ScriptFile>? Files { get; init; }

    [Setting(IScriptSettings.ParametersDescription)]
    public FreeBlock Parameters { get; init; } = new();

    [Setting("The true value of each name that has one: a number, or the name of one of the parameters.")]
    public FreeBlock Truth { get; init; } = new();

    [Setting("The confidence level of intervals, and 1 minus the size of tests.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Setting(IScriptSettings.TimeDescription, AtLeast = 0.1)]
    public double TimeLimit { get; init; } = IScriptSettings.UsualSeconds;

    [Setting(IScriptSettings.MemoryDescription, AtLeast = 128)]
    public int MemoryLimit { get; init; } = IScriptSettings.UsualMebibytes;

    [Setting("The names that analyse returns, each with its fields. By default, those of the first replications.",
        Example = "{ols/beta: [estimate, se]}")]
    public FreeBlock? Outputs { get; init; }

    [Setting(IScriptSettings.VersionsDescription, Example = IScriptSettings.VersionsExample)]
    public IReadOnlyDictionary<string, string>? Versions { get; init; }

    public bool IsSpecified => Versions is not null && Outputs is not null;

    public IScriptSettings With(ScriptFile script, IReadOnlyList<ScriptFile>? files, IReadOnlyDictionary<string, string>? versions) =>
        this with { Script = script, Files = files, Versions = versions };

    public ScriptCalls TrialCalls(long seed) => Calls(Parameters.Parse(), seed);

    public ScriptCalls Calls(JsonObject parameters, long seed) => new(
        new ScriptDesign(this.Program(), parameters, over: [], data: null), Call.Replicate,
        replication => JobSeed.Stream(seed, RandomPurpose.Data, replication), _ => []);
}

/// <summary>A Monte Carlo study whose samples and estimators are a user's own code.</summary>
internal sealed class ScriptStudy : Study<ScriptStudySettings>
{
    public override string Name => "script.monte-carlo";

    public override string Description => "Run your own Monte Carlo study, written as two functions in Python or R.";

    protected override void Validate(ScriptStudySettings settings)
    {
        settings.ValidateScript();
        var (outputs, parameters) = (new ScriptOutputs(settings.Outputs), settings.Parameters.Parse());
        string[] known = [.. outputs.Quantities.Select(quantity => quantity.Parameter).Union(outputs.Names)];
        if (TruthOf(settings, parameters).Keys.Except(known).FirstOrDefault() is { } unknown && settings.Outputs is not null)
            throw new SettingException($"truth.{unknown}", $"analyse returns no such name. {Wording.Suggest(unknown, known, "names")}");

        string[] names = [.. parameters.Select(entry => entry.Key)];
        if (settings.SizeAdjust?.Keys.Except(names).FirstOrDefault() is { } absent)
            throw new SettingException($"size_adjust.{absent}", $"there is no such parameter. {Wording.Suggest(absent, names, "parameters")}");
        if (settings is { SizeAdjust: not null, Outputs: not null } && TestsOf(outputs).Count == 0)
            throw new SettingException("size_adjust", "it needs a test, and analyse returns no p_value.");
    }

    protected override IReadOnlyList<Quantity> Quantities(ScriptStudySettings settings) => new ScriptOutputs(settings.Outputs).Quantities;

    protected override Plan<Experiment> Prepare(ScriptStudySettings settings, long seed)
    {
        var experiment = ExperimentOf(settings, settings.Parameters.Parse(), seed);
        if (settings.SizeAdjust is not { } changes)
            return Plan.Done(experiment);

        var underNull = settings.Parameters.Parse();
        foreach (var (name, value) in changes)
            underNull[name] = FreeBlock.Fraction(value);
        var tests = TestsOf(new ScriptOutputs(settings.Outputs));
        return Plan.Done(experiment with { Null = new(ExperimentOf(settings, underNull, seed), tests) });
    }

    private static HashSet<string> TestsOf(ScriptOutputs outputs) =>
        [.. outputs.Quantities.Where(quantity => quantity.Outputs.HasFlag(Outputs.PValue)).Select(quantity => quantity.Parameter)];

    /// <summary>Nothing says which hypothesis a script's own p-value is of.</summary>
    private static IEnumerable<ResultWarning> MixedTests(ScriptOutputs outputs)
    {
        var byWald = outputs.Quantities
            .Where(quantity => quantity.Outputs.HasFlag(Outputs.EstimateAndError) && !quantity.Outputs.HasFlag(Outputs.PValue));
        if (byWald.Select(quantity => quantity.Parameter).Intersect(TestsOf(outputs)).ToArray() is [_, ..] mixed)
        {
            yield return new(
                "tests-differ",
                $"For {Words.And(mixed)}, rejection rates may not be comparable: some estimators return a p_value and "
                + "others do not. The others' rejection rate is that of the Wald test, by default of the true value. "
                + "Unless your p_value tests the same, do not compare their rejection rates or size-adjusted power: "
                + "return a p_value from each.");
        }
    }

    private static Experiment ExperimentOf(ScriptStudySettings settings, JsonObject parameters, long seed)
    {
        var (outputs, truth, calls) = (new ScriptOutputs(settings.Outputs), TruthOf(settings, parameters), settings.Calls(parameters, seed));
        var critical = Significance.CriticalValue(settings.Level);
        Standard StandardOf(string name, Quantity quantity) =>
            new(truth.GetValueOrDefault(name, truth.GetValueOrDefault(quantity.Parameter, double.NaN)), critical);
        var shown = parameters.Count == 0 ? "" : $", with {Troubles.OneLine(Jobs.Files.MethodManual.Flow(parameters)[1..^1])}";
        return new Experiment(() => new Kernel(calls, outputs), truth)
        {
            Level = settings.Level,
            Standards = truth.Keys.Any(name => name.Contains('/')) ? [.. outputs.Names.Zip(outputs.Quantities, StandardOf)] : null,
            Findings = [$"The samples and estimates are those of {settings.Script.Name}{shown}."],
            Warnings = [.. settings.Warnings(), .. MixedTests(outputs)],
        };
    }

    private static Dictionary<string, double> TruthOf(ScriptStudySettings settings, JsonObject parameters) => settings.Truth.Parse().ToDictionary(
        entry => entry.Key,
        entry =>
        {
            var path = FreeBlock.TextIn(entry.Value)?.Split('.').SkipWhile((key, i) => i == 0 && key == "parameters");
            var value = path is null ? entry.Value : path.Aggregate((JsonNode?)parameters, (node, key) => (node as JsonObject)?[key]);
            return FreeBlock.NumberIn(value)
                ?? throw new SettingException($"truth.{entry.Key}", "expected a number, or the name of a number under 'parameters'.");
        });

    private sealed class Kernel(ScriptCalls calls, ScriptOutputs outputs) : IBatchKernel
    {
        private readonly ScriptRunner _runner = new(calls);
        private (Label[] Labels, int[] Places) _last = ([], []);

        public int Capacity => 1;

        public void Expect(long end) => _runner.End = end;

        public void Run(ReadOnlySpan<Replication> batch, CancellationToken cancellation)
        {
            var answer = _runner.Get(batch[0].Number, cancellation);
            if (answer.Labels != _last.Labels)
                _last = (answer.Labels, outputs.PlacesOf(answer.Labels, batch[0].Number));
            outputs.Write(answer, _last.Places, batch[0]);
        }

        public void Dispose() => _runner.Dispose();
    }
}
