using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>The settings of a script that is called over a grid.</summary>
internal abstract record GridSettings : IScriptSettings
{
    private const int MostParameters = 12;

    [Setting("A .py or .R file with the method's functions.", Example = "script.py")]
    public required ScriptFile Script { get; init; }

    [Setting(IScriptSettings.FilesDescription, Example = "[helpers.py]")]
    public IReadOnlyList<ScriptFile>? Files { get; init; }

    [Setting("A range or a list for each parameter of the grid. The script finds their values in p.",
        Example = "{rho: {from: 0, to: 1, points: 21}}")]
    public required Axes Over { get; init; }

    [Setting("With a column, the script gets that series as a vector. Without one, it gets the whole table.",
        Example = "{file: data.csv, column: y}")]
    public ScriptData? Data { get; init; }

    [Setting(IScriptSettings.ParametersDescription)]
    public FreeBlock Parameters { get; init; } = new();

    [Setting(IScriptSettings.TimeDescription, AtLeast = 0.1)]
    public double TimeLimit { get; init; } = IScriptSettings.UsualSeconds;

    [Setting(IScriptSettings.MemoryDescription, AtLeast = 128)]
    public int MemoryLimit { get; init; } = IScriptSettings.UsualMebibytes;

    [Setting(IScriptSettings.VersionsDescription, Example = IScriptSettings.VersionsExample)]
    public IReadOnlyDictionary<string, string>? Versions { get; init; }

    public bool IsSpecified => Versions is not null;

    public string[] Names => [.. Over.All.Select(axis => axis.Name)];

    public ProductGrid CreateGrid() => new([.. Over.All.Select(axis => axis.Grid!.Points.ToArray())]);

    public ScriptDesign CreateDesign() => new(this.Program(), Parameters.Parse(), Names, Data?.Series);

    public IScriptSettings With(ScriptFile script, IReadOnlyList<ScriptFile>? files, IReadOnlyDictionary<string, string>? versions) =>
        this with { Script = script, Files = files, Versions = versions };

    public abstract ScriptCalls TrialCalls(long seed);

    /// <summary>A table of the grid's parameters and then these columns. A parameter with the name of one gets a prefix.</summary>
    public Table CreateTable(string name, params string[] columns) =>
        new(name, [.. Names.Select(own => columns.Contains(own) ? $"parameter.{own}" : own), .. columns]);

    public string Describe(double[] point) => string.Join(", ", Names.Zip(point, (name, value) => $"{name} = {value:G6}"));

    /// <exception cref="SettingException">It is no grid, or too large a one.</exception>
    public void Validate()
    {
        this.ValidateScript();
        if (Over.All.Count is 0 or > MostParameters || Names.Distinct().Count() < Names.Length)
            throw new SettingException("over", $"name from 1 to {MostParameters} parameters, each once.");
        if (Over.All.FirstOrDefault(axis => axis.Grid is null).Name is { } bare)
            throw new SettingException("over", $"give values for {bare}, as in {{{bare}: {{from: 0, to: 1, points: 21}}}}.");
        if (Over.All.Aggregate(1.0, (cells, axis) => cells * axis.Grid!.Points.Length) is > Grid.MaxPoints and var count)
            throw new SettingException("over", $"the grid has {count:N0} cells, and the limit is {Grid.MaxPoints:N0}.");
    }
}
