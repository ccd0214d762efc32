using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>The maximum of the likelihood, with every parameter and its error from the numerical Hessian.</summary>
/// <param name="Peak">Where it is.</param>
/// <param name="LogLikelihood">There, solved finely.</param>
/// <param name="Values">In the order of <see cref="Names"/>.</param>
/// <param name="Errors">NaN for a parameter that is held or on a bound; and for all, if the search gave up or the Hessian is indefinite.</param>
/// <param name="Spread">The inverse of the information in the point's coordinates, column by column. It guides the profiles.</param>
internal sealed record MlEstimate(Peak Peak, double LogLikelihood, double[] Values, double[] Errors, double[] Spread)
{
    public const int Nu = 0, Alpha = 1, Beta = 2, Delta = 3, C = 4, Mu = 5, Phi2 = 7, SigmaEta = 8, SigmaEps = 9, M = 10;
    public const int Phi3 = 11, Phi4 = 12;

    /// <summary>The Hessian's steps, in standard errors, and at most so long in any coordinate.</summary>
    private const double Step = 0.02;

    public static string[] Names { get; } =
        ["nu", "alpha", "beta", "delta", "c", "mu", "phi1", "phi2", "sigma_eta", "sigma_eps", "m", "phi3", "phi4"];

    /// <summary>For each coordinate of a point, its parameter.</summary>
    public static int[] OfCoordinate { get; } = [1, 3, 4, 5, 6, 7, 8, 11, 12];

    /// <summary>Whether the search ended so far from a maximum that there is nothing to profile.</summary>
    public bool IsAstray => !Peak.Converged && double.IsNaN(Errors[Beta]);

    /// <summary>The places in <see cref="Names"/> of those to be profiled that the model has.</summary>
    public static IEnumerable<int> Profiled(PesoOptions options) => options.Profile
        .Select(parameter => Array.IndexOf(Names, ChoiceType.Word(parameter)))
        .Where(parameter => Exists(parameter, options.Lags));

    /// <summary>Whether a model with so many lags has the parameter.</summary>
    public static bool Exists(int parameter, int lags) =>
        lags >= parameter switch { Phi2 => 2, Phi3 => 3, Phi4 => 4, _ => 1 };

    public static MlEstimate At(PesoLikelihood likelihood, Peak peak)
    {
        var (point, rows, coarse) = (peak.Point, likelihood.Rows, likelihood.Fit(peak.Point)!);
        var jacobian = new LikelihoodSearch(likelihood).Jacobian(coarse) ?? Matrices.Build.Dense(1, point.Length);

        // A little prior information keeps the inverse finite along directions that the data say nothing of.
        var information = jacobian.TransposeThisAndMultiply(jacobian) + (0.01 * Matrices.Build.DenseIdentity(point.Length));
        int[] free = [.. Enumerable.Range(0, point.Length).Where(i => point[i] > likelihood.Lower[i] && point[i] < likelihood.Upper[i])];
        var variances = likelihood.IsSpent ? Unknown() : Variances(likelihood, coarse, free, information.Select(free));
        var fit = likelihood.Fit(point, accuracy: Accuracy.Fine) ?? coarse;
        var values = ValuesAt(likelihood, fit);

        // Given the point, the rest is a regression; and the Hessian's inverse is the sum of the two parts.
        var noise = fit.Noise * fit.Noise;
        var ofM = noise * ((1.0 / rows) + (fit.OfS.Mean * fit.OfS.Mean / fit.OfS.Squares));
        variances[M] += ofM;
        variances[Nu] += (1 - values[Alpha]) * (1 - values[Alpha]) * ofM;
        variances[Beta] += noise / fit.OfS.Squares;
        variances[SigmaEps] += noise / (2 * rows);
        foreach (var held in Enumerable.Range(0, point.Length).Except(free))
            variances[OfCoordinate[held]] = double.NaN;
        return new(peak, fit.LogLikelihood, values, Array.ConvertAll(variances, Math.Sqrt), information.Inverse().ToColumnMajorArray());
    }

    public static MlEstimate Unpack(double[] x, int coordinates)
    {
        var values = Peak.SizeFor(coordinates);
        var (errors, spread) = (values + Names.Length, values + (2 * Names.Length));
        return new(Peak.Unpack(x.AsSpan(0, values)), x[^1], x[values..errors], x[errors..spread], x[spread..^1]);
    }

    public double[] Pack() => [.. Peak.Pack(), .. Values, .. Errors, .. Spread, LogLikelihood];

    private static double[] Unknown() => Array.ConvertAll(Names, _ => double.NaN);

    private static double[] ValuesAt(PesoLikelihood likelihood, PriceFit fit)
    {
        var (x, alpha) = (likelihood.ProcessAt(fit.Point), likelihood.Parameter(PesoLikelihood.Alpha, fit.Point[PesoLikelihood.Alpha]));
        return
        [
            fit.M * (1 - alpha), alpha, fit.Beta, x.Delta, x.C, x.Mu, x.Phi[0], x.Phi.ElementAtOrDefault(1), x.Sigma,
            fit.Noise, fit.M, x.Phi.ElementAtOrDefault(2), x.Phi.ElementAtOrDefault(3),
        ];
    }

    /// <summary>Differences are taken along the axes of the information, so that the ridge's slight curvature is not lost among the steep ones.</summary>
    private static double[] Variances(PesoLikelihood likelihood, PriceFit centre, int[] free, Matrix<double> information)
    {
        var (curvatures, axes) = information.Eigen();
        var steps = axes * Matrices.Diagonal(curvatures.Select(curvature => Step / Math.Sqrt(Math.Max(1, curvature))));
        var (point, top) = (centre.Point, centre.LogLikelihood);
        (double Fall, double[] Change) Along(Vector<double> step)
        {
            (double Height, double[] Values) Side(int sign)
            {
                double[] moved = [.. point.Select((value, i) => Array.IndexOf(free, i) is var at and >= 0 ? value + (sign * step[at]) : value)];
                return likelihood.Fit(moved, near: centre) is { } fit ? (fit.LogLikelihood, ValuesAt(likelihood, fit)) : (double.NaN, []);
            }

            var (ahead, behind) = (Side(1), Side(-1));
            return (top - ahead.Height + (top - behind.Height), [.. ahead.Values.Zip(behind.Values, (a, b) => (a - b) / 2)]);
        }

        var single = steps.EnumerateColumns().Select(Along).ToList();
        var hessian = Matrices.Diagonal(single.Select(one => one.Fall));
        for (var i = 0; i < free.Length; i++)
        {
            for (var j = 0; j < i; j++)
                hessian[i, j] = hessian[j, i] = (Along(steps.Column(i) + steps.Column(j)).Fall - single[i].Fall - single[j].Fall) / 2;
        }

        if (!hessian.IsFinite() || hessian.Eigen().Values[0] <= 0)
            return Unknown();
        var changes = Matrices.Build.DenseOfColumnArrays(single.Select(one => one.Change));
        return (changes * hessian.Inverse()).TransposeAndMultiply(changes).Diagonal().ToArray();
    }
}
