using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>The test of one value of a set's parameters.</summary>
/// <param name="Point">That value, with the other parameters where the test left them.</param>
/// <param name="Statistic">Infinite where the model does not exist.</param>
/// <param name="PValue">Then 0.</param>
/// <param name="Trouble">Null, or one of <see cref="Troubles"/>.</param>
internal sealed record Cell(double[] Point, double Statistic, double PValue, string? Trouble = null)
{
    /// <summary>The search over the other parameters failed, and might have found a value that is accepted.</summary>
    public const string Undecided = "undecided";

    public const string NotFinite = "the moments are not finite";

    private static readonly string[] Troubles = [Undecided, NotFinite, .. Unsolved.Causes];

    public static int Width(int parameters) => 3 + parameters;

    /// <summary>Where there is no model to test.</summary>
    public static Cell Without(FitDesign design, double[] point) =>
        new(point, double.PositiveInfinity, PValue: 0, design.Process.WhyUnsolved(point) ?? NotFinite);

    public static Cell Unpack(ReadOnlySpan<double> numbers)
    {
        var reader = new NumberReader(numbers);
        var (statistic, p, trouble) = (reader.Number(), reader.Number(), reader.Integer());
        return new(reader.Numbers(numbers.Length - Width(0)), statistic < 0 ? double.PositiveInfinity : statistic, p,
            trouble < 0 ? null : Troubles[trouble]);
    }

    /// <summary>An undecided value is kept, since nothing has ruled it out.</summary>
    public bool IsInSet(double level) => Trouble == Undecided || !Significance.Rejects(PValue, level);

    public double[] Pack() => [double.IsFinite(Statistic) ? Statistic : -1, PValue, Array.IndexOf(Troubles, Trouble), .. Point];
}

/// <summary>Tests value after value on one thread.</summary>
internal interface ICellTest
{
    /// <param name="starts">Each has the value to test, and a start for the other parameters.</param>
    /// <param name="cancellation">Stops it.</param>
    Cell Test(IReadOnlyList<double[]> starts, CancellationToken cancellation);
}
