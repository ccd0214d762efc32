namespace ClusterEstimation.Tests.Architecture;

/// <summary>Holds the source to the table of rooms in <c>docs/reference/architecture.md</c>.</summary>
public class RoomTests
{
    /// <summary>It lists every family, so it is a room of its own within <c>Methods</c>.</summary>
    private const string Catalogue = "BuiltInMethods";

    private static readonly string[] Engine = ["Numerics.*", "Jobs.*"];
    private static readonly string[] BelowModels = ["Numerics.*", "Jobs", "Jobs.Settings"];
    private static readonly string[] BelowFamilies = [.. Engine, "Models.*", "Methods", "Methods.Estimators.*", "Methods.Equilibria"];

    /// <summary>What each room may use besides itself. A star stands for a namespace and all those within it.</summary>
    private static readonly Dictionary<string, string[]> Rooms = new()
    {
        ["Numerics.*"] = [],
        ["Jobs.*"] = ["Numerics.*"],
        ["Models.Terms"] = BelowModels,
        ["Models.Language"] = [.. BelowModels, "Models.Terms"],
        ["Models.Compiling"] = [.. BelowModels, "Models.Terms"],
        ["Models.Solvers"] = [.. BelowModels, "Models.Terms", "Models.Language"],
        ["Models.Solvers.Brock"] = [.. BelowModels, "Models.Terms", "Models.Solvers"],
        ["Models.Processes"] = [.. BelowModels, "Models.Terms", "Models.Language", "Models.Solvers.*"],
        ["Models.Simulation"] = [.. BelowModels, "Models.Terms", "Models.Language", "Models.Compiling", "Models.Processes"],
        ["Models.Diagnostics"] = [.. BelowModels, "Models.Terms", "Models.Language", "Models.Processes", "Models.Simulation"],
        ["Methods"] = Engine,
        ["Methods.Equilibria"] = [.. Engine, "Methods"],
        ["Methods.Estimators.*"] = [.. Engine, "Models.*", "Methods"],
        ["Methods.Bubbles.*"] = BelowFamilies,
        ["Methods.Growth.*"] = BelowFamilies,
        ["Methods.Learning.*"] = BelowFamilies,
        ["Methods.Peso.*"] = BelowFamilies,
        ["Methods.Regression.*"] = BelowFamilies,
        ["Methods.Scripts.*"] = BelowFamilies,
        ["Methods.SimulatedMoments.*"] = BelowFamilies,
        ["Methods.Storage.*"] = BelowFamilies,
        ["Methods.Papers"] = [.. Engine, "Methods.*"],
        [Catalogue] = [.. Engine, "Methods.*"],
        ["Data.*"] = ["Jobs.*", "Numerics"],
        ["Cluster.*"] = ["Jobs.*", "Numerics.Lanes"],
        ["Reports.*"] = ["Jobs", "Jobs.Results", "Jobs.Settings", "Jobs.Files", "Jobs.Campaigns"],
        ["Commands.*"] = [.. Engine, "Methods.*", Catalogue, "Data.*", "Cluster.*", "Reports.*"],
        ["Cli"] = ["Commands", "Methods", Catalogue],
    };

    [Fact]
    public void Every_file_is_in_its_folders_namespace_and_every_namespace_in_one_room()
    {
        Assert.Empty(SourceMap.OfProduct.FilesOutsideTheirNamespace);
        Assert.All(SourceMap.OfProduct.Namespaces, name => Assert.Single(Rooms.Keys, room => Holds(room, name)));
    }

    [Fact]
    public void Each_room_uses_only_what_it_may()
    {
        var trespasses = Trespasses(SourceMap.OfProduct).ToList();
        Assert.True(trespasses.Count == 0, string.Join('\n', trespasses));
    }

    /// <summary>
    /// The family's own folder is left out: it has both the public settings and the methods that use everything.
    /// </summary>
    [Fact]
    public void The_folders_of_simulated_moments_form_no_cycle()
    {
        string[] lowestFirst = ["Statistics", "Moments", "Targets", "Estimation", "Diagnostics", "Reporting", "Sets"];
        string[] folders = [.. lowestFirst.Select(folder => $"Methods.SimulatedMoments.{folder}")];
        var found = SourceMap.OfProduct.Namespaces.Where(name => name.StartsWith("Methods.SimulatedMoments.", StringComparison.Ordinal));
        Assert.Equal(folders.Order(), found.Order());
        Assert.DoesNotContain(
            SourceMap.OfProduct.Uses,
            use => folders.Contains(use.From) && Array.IndexOf(folders, use.To) > Array.IndexOf(folders, use.From));
    }

    [Theory]
    [InlineData("using ClusterEstimation.Methods.Storage;", "Prices.Least", true)]
    [InlineData("using static ClusterEstimation.Methods.Storage.Prices;", "Least", true)]
    [InlineData("using Other = ClusterEstimation.Methods.Storage.Prices;", "Other.Least", true)]
    [InlineData("", "Storage.Prices.Least", true)]
    [InlineData("", "global::ClusterEstimation.Methods.Storage.Prices.Least", true)]
    [InlineData("", "$\"{Methods.Storage.Prices.Least}\".Length", true)]
    [InlineData("", "BuiltInMethods.Count", true)]
    [InlineData("", "\"Storage.Prices.Least\".Length /* Storage.Prices.Least */", false)]
    [InlineData("", "this.Storage.Prices", false)]
    public void A_constant_of_another_room_is_seen_however_it_is_named(string directive, string expression, bool isTrespass)
    {
        static (string, string) Source(string folder, string type, string body, string directive = "") => (
            $"ClusterEstimation.{folder}/{type}.cs",
            $"{directive} namespace ClusterEstimation.{folder.Replace('/', '.')}; class {type} {{ {body} }}");
        var map = new SourceMap(
        [
            Source("Methods", Catalogue, "public const int Count = 1;"),
            Source("Methods/Storage", "Prices", "public const int Least = 3;"),
            Source("Methods/Growth", "Economy", $"int Rows => {expression};", directive),
        ]);
        Assert.Equal(isTrespass, Trespasses(map).Any());
    }

    private static bool Holds(string room, string name) => room.EndsWith(".*", StringComparison.Ordinal)
        ? $"{name}.".StartsWith(room[..^1], StringComparison.Ordinal)
        : name == room;

    private static IEnumerable<string> Trespasses(SourceMap source) =>
        from use in source.Uses
        let user = Path.GetFileNameWithoutExtension(use.File) == Catalogue ? Catalogue : use.From
        let used = use.Type == Catalogue ? Catalogue : use.To
        let room = Rooms.Keys.Single(room => Holds(room, user))
        where !Rooms[room].Append(room).Any(allowed => Holds(allowed, used))
        select $"{use.File} uses {use.To} {use.Type}";
}
