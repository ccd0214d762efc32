namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Series that are summed over the same rows, with the places of their sums among a sample's.</summary>
internal sealed class RowGroup(int[] rows)
{
    public int[] Rows => rows;

    public bool IsUnbroken { get; } = rows.Index().All(row => row.Item == rows[0] + row.Index);

    public OrderedDictionary<View, int> Sums { get; } = [];

    /// <summary>Each pair once, with the later series first.</summary>
    public OrderedDictionary<(View First, View Second), int> Products { get; } = [];

    public static (View First, View Second) Pair(View a, View b) =>
        (a.Shift, b.Column).CompareTo((b.Shift, a.Column)) >= 0 ? (a, b) : (b, a);

    public int ProductOf(View a, View b) => Products[Pair(a, b)];
}

/// <summary>One reading of the rows, for the sum of a series and its products with up to four others.</summary>
internal sealed record Pass(RowGroup Group, View Leader, int Sum, View[] Partners, int[] Products)
{
    /// <summary>Whether the rows are consecutive, and the partners are the leader and its lags in order.</summary>
    public bool IsOfOwnLags { get; } = Group.IsUnbroken
        && Partners.Index().All(partner => partner.Item == Leader with { Shift = Leader.Shift - partner.Index })
        && Partners.Length > 0;
}

/// <summary>A sum that is an earlier one moved back in time, and so differs from it only at the ends.</summary>
/// <param name="Group">Its rows.</param>
/// <param name="First">Its series.</param>
/// <param name="Second">What that is multiplied by, if anything.</param>
/// <param name="Back">How many rows before the earlier sum it is.</param>
/// <param name="From">The earlier sum's place.</param>
/// <param name="To">Its own.</param>
internal sealed record Slide(RowGroup Group, View First, View? Second, int Back, int From, int To);

/// <summary>The sums and cross-products that a plan's statistics share, and the least work that gives them.</summary>
internal sealed class SumPlan
{
    public const int PartnersInPass = 4;

    /// <param name="series">The statistics.</param>
    /// <param name="rows">For each, the rows that it uses.</param>
    public SumPlan(SeriesPlan series, IReadOnlyList<int[]> rows)
    {
        GroupOf = [.. rows.Select(GroupFor)];
        foreach (var (statistic, views, group) in series.Statistics.Zip(series.Arguments, GroupOf))
        {
            IEnumerable<(View, View)> pairs = statistic.Kind switch
            {
                StatisticKind.Covariance => [(views[statistic.First], views[statistic.Second])],
                StatisticKind.Slope => views.SelectMany(_ => views[1..], (a, b) => (a, b)),
                _ => [],
            };
            foreach (var view in views.Where(view => !group.Sums.ContainsKey(view)))
                group.Sums[view] = Count++;
            foreach (var pair in pairs.Select(pair => RowGroup.Pair(pair.Item1, pair.Item2))
                .Where(pair => !group.Products.ContainsKey(pair)))
            {
                group.Products[pair] = Count++;
            }
        }

        Groups.ForEach(Schedule);
    }

    public List<RowGroup> Groups { get; } = [];

    /// <summary>For each statistic.</summary>
    public RowGroup[] GroupOf { get; }

    /// <summary>The sums of all groups.</summary>
    public int Count { get; private set; }

    public List<Pass> Passes { get; } = [];

    /// <summary>They follow the passes, in this order.</summary>
    public List<Slide> Slides { get; } = [];

    private RowGroup GroupFor(int[] rows)
    {
        if (Groups.Find(group => group.Rows.AsSpan().SequenceEqual(rows)) is not { } found)
            Groups.Add(found = new RowGroup(rows));
        return found;
    }

    private void Schedule(RowGroup group)
    {
        var done = new Dictionary<(int Column, int? Other, int Gap), (int Shift, int Place)>();
        bool CanSlide(View first, View? second, int place)
        {
            var key = (first.Column, second?.Column, first.Shift - (second?.Shift ?? first.Shift));
            var isNear = done.TryGetValue(key, out var earlier) && group.IsUnbroken
                && 4 * (earlier.Shift - first.Shift) < group.Rows.Length;
            if (isNear)
                Slides.Add(new(group, first, second, earlier.Shift - first.Shift, earlier.Place, place));
            done[key] = (first.Shift, place);
            return isNear;
        }

        foreach (var (leader, sum) in group.Sums.OrderByDescending(one => one.Key.Shift))
        {
            var direct = group.Products.Where(one => one.Key.First == leader && !CanSlide(leader, one.Key.Second, one.Value))
                .OrderByDescending(one => one.Key.Second.Shift).ToList();
            foreach (var some in direct.Chunk(PartnersInPass))
                Passes.Add(new(group, leader, sum, [.. some.Select(one => one.Key.Second)], [.. some.Select(one => one.Value)]));
            if (direct.Count == 0 && !CanSlide(leader, null, sum))
                Passes.Add(new(group, leader, sum, [], []));
            done[(leader.Column, null, 0)] = (leader.Shift, sum);
        }
    }
}
