using ClusterEstimation.Models.Terms;
using MathNet.Numerics.RootFinding;

namespace ClusterEstimation.Models.Solvers;

/// <summary>A constant that makes an expression zero, between two bounds.</summary>
internal sealed class Root : IImplicitPart
{
    public const string NoRoot = "no root";

    private const int ScannedPoints = 32;

    private readonly int _unknown, _gap, _min, _max;

    /// <summary>The operations that depend on the unknown, in order.</summary>
    private readonly List<(int Id, Term Term)> _steps = [];

    /// <param name="name">The constant's.</param>
    /// <param name="graph">The model's terms.</param>
    /// <param name="unknown">The leaf that stands for the constant.</param>
    /// <param name="gap">The equation's left side less its right.</param>
    /// <param name="bounds">The terms of the bracket.</param>
    public Root(string name, Graph graph, int unknown, int gap, (int Min, int Max) bounds)
    {
        (Name, _unknown, _gap, (_min, _max)) = (name, unknown, gap, bounds);
        HashSet<int> moving = [unknown];
        foreach (var id in graph.Reach(gap).Where(id => graph[id].Operands.Any(moving.Contains)))
        {
            moving.Add(id);
            _steps.Add((id, graph[id]));
        }
    }

    public string Name { get; }

    /// <summary>Where the bounds do not bracket a root, it is the lowest that a scan finds between them.</summary>
    public Solution Solve(double[] values)
    {
        var (min, max) = (values[_min], values[_max]);
        var brackets = Gap(values, min) * Gap(values, max) <= 0 ? [(min, max)] : Brackets(values);
        foreach (var (low, high) in brackets.Where(_ => min < max))
        {
            if (Within(values, low, high) is { } root)
                return new Solution([root]);
        }

        return Solution.None(1, NoRoot);
    }

    /// <summary>The stretches, of an even scan between the bounds, in which the gap changes sign.</summary>
    public List<(double Low, double High)> Brackets(double[] values)
    {
        var (min, max) = (values[_min], values[_max]);
        double[] points = [.. Enumerable.Range(0, ScannedPoints).Select(i => min + ((max - min) * i / (ScannedPoints - 1)))];
        var gaps = Array.ConvertAll(points, point => Gap(values, point));
        return
        [
            .. from i in Enumerable.Range(1, ScannedPoints - 1)
               where (gaps[i - 1] < 0 && gaps[i] >= 0) || (gaps[i - 1] > 0 && gaps[i] <= 0)
               select (points[i - 1], points[i]),
        ];
    }

    private double Gap(double[] values, double trial)
    {
        values[_unknown] = trial;
        foreach (var (id, term) in _steps)
            values[id] = Scalar.Apply(term, values);
        return values[_gap];
    }

    /// <summary>Null where the sign changes at a pole or a jump.</summary>
    private double? Within(double[] values, double low, double high)
    {
        var (atLow, atHigh) = (Math.Abs(Gap(values, low)), Math.Abs(Gap(values, high)));
        if (atLow == 0 || atHigh == 0)
            return atLow == 0 ? low : high;

        // Math.NET has one tolerance for the root and for the gap, so the gap is magnified until only the first counts.
        var (accuracy, size) = (1e-17 * (high - low), Math.Min(atLow, atHigh));
        double Magnified(double trial) => Math.Clamp(Gap(values, trial) / size, -1e100, 1e100) is var gap && double.IsNaN(gap)
            ? 0
            : gap * (high - low);
        Brent.TryFindRoot(Magnified, low, high, accuracy, maxIterations: 300, out var root);
        return Math.Abs(Gap(values, root)) <= 1e-6 * Math.Min(Math.Max(atLow, atHigh), 1e6 * size) ? root : null;
    }
}
