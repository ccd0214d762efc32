using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>q_k(x, x₋), the probability of staying below the threshold for k more steps, over its largest value. For one or two lags.</summary>
internal sealed class Survival
{
    /// <summary>Once a step changes q by less, later steps are taken to change nothing.</summary>
    private const double Settled = 1e-6;

    private const int MostNumbers = 1 << 23;

    private readonly Fundamental _process;
    private readonly Transition _transition = new();
    private readonly StateExpectation _expectation;

    public Survival(Fundamental process)
    {
        (_process, _expectation) = (process, new(_transition));
        _transition.Prepare(UnitProcess.Of(process), UnitProcess.Of(process).Below(Accuracy.Fine));
    }

    public static bool CanSolve(Fundamental x) => x.Lags <= 2 && UnitProcess.Of(x).Below(Accuracy.Fine).Nodes <= Reach.MostNodes;

    /// <summary>The probability that a path from the mean stays below for so many steps.</summary>
    public double FromMean(int steps, CancellationToken cancellation)
    {
        var (mean, logarithm, taken, last) = (_transition.Process.Mean, 0.0, 0, 1.0);
        foreach (var largest in Steps(steps, cancellation))
            (logarithm, taken, last) = (logarithm + PortableMath.Log(largest), taken + 1, largest);
        _expectation.MoveTo(mean);
        return _expectation.After(mean) * PortableMath.Exp(logarithm + ((steps - taken - 1) * PortableMath.Log(last)));
    }

    /// <summary>q_1, q_2, … one after another as <see cref="StateTable"/> reads them, until they settle. Null if that takes too much room.</summary>
    public double[]? Tabulate(int steps, CancellationToken cancellation)
    {
        List<double> tables = [];
        foreach (var largest in Steps(steps, cancellation))
        {
            tables.AddRange(StateTable.Pack(_expectation, _process, _transition.Reach.Low, spacing: 0.3, 1 / largest, cancellation));
            if (tables.Count > MostNumbers)
                return null;
        }

        return [.. tables];
    }

    /// <summary>Loads each q_{k−1} in turn, and gives the largest value of its expectation.</summary>
    private IEnumerable<double> Steps(int steps, CancellationToken cancellation)
    {
        AlignedLanes<Lane256> now = new(_transition.Length), next = new(_transition.Length);
        for (var row = 0; row < _transition.Reach.Nodes; row++)
            now.Numbers.Slice(4 * row * _transition.Width, _transition.Reach.Nodes).Fill(1);
        for (var (step, change) = (0, 1.0); step < steps && change > Settled; step++, (now, next) = (next, now))
        {
            cancellation.ThrowIfCancellationRequested();
            _expectation.Load(now.Span, ifAbsorbed: 0);
            _transition.Apply(now.Span, 1, next.Span);
            var largest = next.Numbers.ToArray().Max();
            yield return largest;
            change = 0;
            for (var i = 0; i < now.Numbers.Length; i++)
                change = Math.Max(change, Math.Abs((next.Numbers[i] /= largest) - now.Numbers[i]));
        }
    }
}
