using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>How finely the integral equation is solved.</summary>
/// <param name="Density">Nodes for each standard deviation of a shock.</param>
/// <param name="Range">How far they go, in standard deviations of x.</param>
/// <param name="Tail">How far a step goes, in those of a shock.</param>
internal sealed record Accuracy(double Density, double Range, double Tail)
{
    /// <summary>G to about nine digits.</summary>
    public static Accuracy Fine { get; } = new(1.7, 7, 7);

    /// <summary>To five or six, several times as fast: for searches.</summary>
    public static Accuracy Coarse { get; } = new(1.2, 5, 6);
}

/// <summary>The stretch of u that a quadrature covers, in one panel below the threshold and perhaps one above.</summary>
/// <param name="Low">Below 0.</param>
/// <param name="High">0 for no upper panel.</param>
/// <param name="Absorbs">Whether a path that goes above it never comes back. Otherwise none goes there.</param>
/// <param name="Accuracy">How finely.</param>
internal readonly record struct Reach(double Low, double High, bool Absorbs, Accuracy Accuracy)
{
    public const int MostNodes = 400;

    /// <summary>With more than two lags, the nodes of each carry of the <see cref="LagProcess"/>.</summary>
    public int[]? CarryNodes { get; init; }

    public int LowerNodes => NodesFor(-Low);

    public int Nodes => LowerNodes + (High > 0 ? NodesFor(High) : 0);

    private int NodesFor(double length) => (int)Math.Min(Accuracy.Density * length, 1e6) + 4;
}

/// <summary>A fundamental with one or two lags as u = (x − c)/σ, whose threshold is 0 and whose shocks are standard.</summary>
internal readonly record struct UnitProcess(double Drift, double Phi1, double Phi2, double Jump)
{
    /// <summary>So many standard deviations make an event negligible.</summary>
    private const double Far = 6;

    private const int Horizon = 400;

    public double Sd => Fundamental.SdOf([Phi1, Phi2]);

    public double Mean => Drift / (1 - Phi1 - Phi2);

    public static UnitProcess Of(Fundamental x) =>
        new((x.Mu - (x.C * (1 - x.Phi.Sum()))) / x.Sigma, x.Phi[0], x.Lags > 1 ? x.Phi[1] : 0, x.Delta / x.Sigma);

    /// <summary>The next value's mean in the lower regime.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next(double now, double before) => Drift + (Phi1 * now) + (Phi2 * before);

    /// <summary>Where a path ends at its first crossing.</summary>
    public Reach Below(Accuracy accuracy) => new(Math.Min(Mean, 0) - (accuracy.Range * Sd), 0, Absorbs: true, accuracy);

    /// <summary>Up to the lowest level from which there is no way back, or else past all that the upper regime visits.</summary>
    public Reach Whole(Accuracy accuracy)
    {
        var (below, sd, upperMean) = (Below(accuracy), Sd, (Drift + Jump) / (1 - Phi1 - Phi2));
        for (var high = 0; upperMean >= Far * sd && high <= Reach.MostNodes; high++)
        {
            if (IsFinal(high))
                return below with { High = high };
        }

        return below with { High = Math.Max(upperMean + (accuracy.Range * sd), 2 * sd), Absorbs = false };
    }

    /// <summary>Whether forecasts stay far above the threshold from each corner of the states in which a path can first pass a level.</summary>
    private bool IsFinal(double level)
    {
        var highest = 5 + (level > 0 ? Math.Max(level, Next(level, level) + Jump) : 0);
        foreach (var corner in (ReadOnlySpan<(double, double)>)[(level, level), (level, -5), (highest, level), (highest, -5)])
        {
            var ((now, before), response, earlier, variance) = (corner, 1.0, 0.0, 0.0);
            for (var step = 0; step < Horizon; step++)
            {
                (now, before, variance) = (Next(now, before) + Jump, now, variance + (response * response));
                (response, earlier) = ((Phi1 * response) + (Phi2 * earlier), response);
                if (now < 0 || now * now < Far * Far * variance)
                    return false;
                if (Math.Abs(response) + Math.Abs(earlier) < 1e-6)
                    break;
            }
        }

        return true;
    }
}
