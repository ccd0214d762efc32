using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;
using Draw = System.Func<ClusterEstimation.Harness.Noise, double[]>;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Series without a bubble for the tests, and series with a known root for the intervals.</summary>
internal static class BubbleScenarios
{
    private const int Count = 500;
    private const double Ninety = 0.10;

    private static readonly string[] OfDrift = ["series-drifts"];
    private static readonly string[] OfGrowth = ["grows-in-percent"];
    private static readonly string[] OfSize = ["volatility-changes", "heavy-tails"];
    private static readonly string[] OfMomentum = ["residual-autocorrelation", "momentum"];

    public static IEnumerable<Scenario> All => [.. Gsadfs, .. Panels, .. Roots, .. Sets];

    private static IEnumerable<Scenario> Gsadfs =>
    [
        Gsadf("walk, T = 30", noise => Walk(noise.Normal(30))).Reliable(),
        Gsadf("walk, T = 200, units 1e-8", noise => Walk(noise.Normal(200)).Times(1e-8)).Reliable(),
        Gsadf("root 0.98, T = 100, units 1e8", noise => Noise.Autoregression(noise.Normal(100), 0.98).Times(1e8))
            .Reliable(),
        Gsadf("drift 0.15, T = 200", noise => Walk(noise.Normal(200), drift: 0.15)).Warned(OfDrift),
        Gsadf("drift 0.5, T = 200", noise => Walk(noise.Normal(200), drift: 0.5)).Warned(OfDrift),
        Gsadf("t(5) shocks, T = 200", noise => Walk(noise.HeavyTailed(200))).Warned(OfSize),
        Gsadf("volatility triples, T = 100", noise => Walk(noise.WithBreak(100, 3))).Warned(OfSize),
        Gsadf("volatility doubles late, T = 100", noise => Walk(noise.WithBreak(100, 2, at: 0.8))).Warned(OfSize),
        Gsadf("GARCH shocks, T = 200", noise => Walk(Garch(noise, 200))).Warned(OfSize),
        Gsadf("changes AR(0.2), T = 100", noise => Walk(Momentum(noise, 100, 0.2))).Warned(OfMomentum),
        Gsadf("changes AR(0.5), T = 100", noise => Walk(Momentum(noise, 100, 0.5))).Warned(OfMomentum),
        Gsadf("changes AR(0.5), T = 100", noise => Walk(Momentum(noise, 100, 0.5)), ", lag_criterion: bic")
            .Warned(OfMomentum),
        Gsadf("drift 0.5, T = 200", noise => Walk(noise.Normal(200), drift: 0.5), ", drift: estimated").Reliable(),
        Gsadf("volatility triples, T = 100", noise => Walk(noise.WithBreak(100, 3)), ", test: wild"),
        Gsadf(
            "drift 0.5, volatility triples, T = 100", noise => Walk(noise.WithBreak(100, 3), drift: 0.5),
            ", drift: estimated, test: wild"),
        Gsadf("growth of 0.5% a period, T = 200", noise => Growing(noise, 200)).Warned([.. OfDrift, .. OfGrowth]),
        Gsadf("growth of 0.5% a period, T = 200", noise => Growing(noise, 200), ", drift: estimated, test: wild")
            .Warned(OfGrowth),
    ];

    private static IEnumerable<Scenario> Panels =>
    [
        Panel("T = 30, units 1e8", noise => noise.Normal(30).Times(1e8)).Reliable(),
        Panel("drift 0.3, T = 100, units 1e-8", noise => noise.Normal(100).Times(1e-8), drift: 0.3e-8).Reliable(),
        Panel("t(5) shocks, T = 100", noise => noise.HeavyTailed(100)).Reliable(),
        Panel("volatility triples, T = 100", noise => noise.WithBreak(100, 3)).Warned(OfSize),
        Panel("changes AR(0.2), T = 100", noise => Momentum(noise, 100, 0.2)).Warned(OfMomentum),
        Panel("changes AR(0.5), T = 100", noise => Momentum(noise, 100, 0.5), settings: ", lag_criterion: bic")
            .Warned(OfMomentum),
    ];

    private static IEnumerable<Scenario> Roots =>
    [
        Root("T = 30, units 1e8", 0.9, noise => noise.Normal(30).Times(1e8)).Reliable(),
        Root("T = 100, units 1e-8", 1, noise => noise.Normal(100).Times(1e-8)).Reliable(),
        Root("t(5) shocks, T = 100", 0.98, noise => noise.HeavyTailed(100)).Reliable(),
        Root("drift 0.15, T = 100", 1, noise => Shifted(noise.Normal(100), 0.15)).Warned(OfDrift),
        Root("drift 0.5, T = 100", 1, noise => Shifted(noise.Normal(100), 0.5)).Warned(OfDrift),
        Root("a trend, T = 100", 0.8, noise => [.. noise.Normal(100).Select((shock, t) => shock + (0.02 * t))])
            .Warned(OfDrift) with { Shortfall = "100 rows seldom tell a trend from a unit root" },
        Root("changes AR(0.3), T = 100", 1, noise => Momentum(noise, 100, 0.3)).Warned(OfMomentum),

        // The interval is then the wild one, so the warning about the volatility excuses nothing.
        Root("volatility falls to a third, T = 100", 1, noise => noise.WithBreak(100, 1.0 / 3, at: 0.3)),
        Root("volatility triples, T = 100", 0.9, noise => noise.WithBreak(100, 3, at: 0.7)),
        Root("GARCH shocks, T = 200", 0.5, noise => Garch(noise, 200)),
    ];

    private static IEnumerable<Scenario> Sets =>
    [
        Set("T = 30, units 1e8", 0, 0, noise => noise.Normal(30).Times(1e8)).Reliable(),
        Set("T = 200, units 1e-8", -0.2, 0.5, noise => noise.Normal(200).Times(1e-8)).Reliable(),
        Set("T = 200", 0.2, 0, noise => noise.Normal(200)).Reliable()
            with { Shortfall = "a slow bubble looks like a drift" },
        Set("T = 200", 0.3, 1.5, noise => noise.Normal(200)).Reliable(),
        Set("t(5) shocks, T = 200", 0, 0, noise => noise.HeavyTailed(200)).Reliable(),
        Set("drift 0.1, T = 200", 0, 0, noise => Shifted(noise.Normal(200), 0.1)).Warned(OfDrift),
        Set("drift 0.5, T = 200", 0, 0, noise => Shifted(noise.Normal(200), 0.5)).Warned(OfDrift),
        Set("intercept 0.2, T = 200", -3, 0, noise => Shifted(noise.Normal(200), 0.2)).Warned(OfDrift),
        Set("volatility triples, T = 200", 0, 0, noise => noise.WithBreak(200, 3)).Warned(OfSize),
        Set("volatility falls to a third, T = 200", -0.2, 0.5, noise => noise.WithBreak(200, 1.0 / 3)).Warned(OfSize),
        Set("shocks AR(0.3), T = 200", 0, 0, noise => Momentum(noise, 200, 0.3)).Warned(OfMomentum),
        Set("start at 30 σ, T = 200", -0.2, 0.3, noise => [30, .. noise.Normal(199)], ", start: first-value")
            .Reliable(),
    ];

    /// <summary>Where the assumptions hold, every warning about the data is a false alarm.</summary>
    private static Scenario Reliable(this Scenario scenario) =>
        scenario with
        {
            IsReliable = true,
            Warnings = [.. OfDrift, .. OfGrowth, .. OfSize, .. OfMomentum, "large-first-value"],
        };

    /// <summary>Elsewhere, only a warning that names the design's own fault excuses a wrong claim.</summary>
    private static Scenario Warned(this Scenario scenario, string[] codes) => scenario with { Warnings = codes };

    private static Scenario Gsadf(string design, Draw draw, string settings = "")
    {
        Result Fit(int sample) => Samples.Fit(
            $"{{method: bubbles.gsadf, seed: {sample}, data: {{file: DATA}}{settings}}}",
            ("y", draw(new Noise(sample))));
        return new($"bubbles.gsadf{settings}", design, Count, Fit, Test("gsadf"), Test("sadf"));
    }

    /// <summary>Four walks, half of whose variance is common.</summary>
    private static Scenario Panel(string design, Draw shocks, double drift = 0, string settings = "")
    {
        Result Fit(int sample)
        {
            var noise = new Noise(sample);
            var common = shocks(noise);
            double[] Own() =>
                Walk([.. shocks(noise).Zip(common, (own, shared) => (own + shared) / Math.Sqrt(2))], drift);
            return Samples.Fit(
                $"{{method: bubbles.panel-gsadf, seed: {sample}, data: {{file: DATA}}, columns: [a, b, c, d], " +
                $"draws: 199{settings}}}",
                ("a", Own()), ("b", Own()), ("c", Own()), ("d", Own()));
        }

        var method = $"bubbles.panel-gsadf, draws: 199{settings}";
        return new(method, $"4 related walks, {design}", Count, Fit, Test("gsadf"));
    }

    private static Scenario Root(string design, double root, Draw shocks)
    {
        Result Fit(int sample) => Samples.Fit(
            $"{{method: bubbles.ar-root, seed: {sample}, data: {{file: DATA}}, draws: 399, points: 60}}",
            ("y", Noise.Autoregression(shocks(new Noise(sample)), root)));
        bool? Misses(Result fit) => Claim.Misses(Value(fit, "lower"), Value(fit, "upper"), root);
        var claim = new Claim("root (90%)", Misses, Ninety);
        return new("bubbles.ar-root, draws: 399, points: 60", $"root {root}, {design}", Count, Fit, claim);
    }

    /// <summary>A cell's test does not depend on the rest of the grid, so only the true cell is run.</summary>
    private static Scenario Set(string design, double phi, double lambda, Draw shocks, string settings = "")
    {
        Result Fit(int sample) => Samples.Fit(
            $"{{method: bubbles.confidence-set, seed: {sample}, data: {{file: DATA}}, phi: {phi}, lambda: {lambda}, " +
            $"draws: 999{settings}}}",
            ("y", RandomRoot(new Noise(sample), phi, lambda, shocks)));
        var claim = new Claim("cell (90%)", fit => Value(fit, "cells_in_set") == 0, Ninety);
        var method = $"bubbles.confidence-set, draws: 999, the true cell{settings}";
        return new(method, $"φ = {phi}, λ = {lambda}, {design}", Count, Fit, claim);
    }

    private static Claim Test(string name) => Claim.Test(name, fit => Value(fit, $"p_{name}"));

    private static double Value(Result fit, string name) => fit.Values[name].Number ?? double.NaN;

    private static double[] Walk(double[] shocks, double drift = 0) => Noise.Autoregression(shocks, root: 1, drift);

    /// <summary>A walk in the logarithm, with shocks of 1%.</summary>
    private static double[] Growing(Noise noise, int count) =>
        Array.ConvertAll(Walk(noise.Normal(count), drift: 0.5), log => Math.Exp(log / 100));

    private static double[] Shifted(double[] shocks, double mean) => Array.ConvertAll(shocks, shock => shock + mean);

    private static double[] Momentum(Noise noise, int count, double root) =>
        Noise.Autoregression(noise.Normal(count + 50), root, burn: 50);

    /// <summary>GARCH(1, 1) with coefficients 0.15 and 0.8, and a variance of 1.</summary>
    private static double[] Garch(Noise noise, int count)
    {
        var (shocks, variance) = (noise.Normal(count), 1.0);
        for (var t = 0; t < count; t++)
        {
            shocks[t] *= Math.Sqrt(variance);
            variance = 0.05 + (0.15 * shocks[t] * shocks[t]) + (0.8 * variance);
        }

        return shocks;
    }

    private static double[] RandomRoot(Noise noise, double phi, double lambda, Draw shocks)
    {
        var y = shocks(noise);
        var (rootShocks, scale) = (noise.Normal(y.Length), Math.Sqrt(y.Length));
        for (var t = 1; t < y.Length; t++)
            y[t] += Math.Exp((phi / scale) + (lambda / Math.Sqrt(scale) * rootShocks[t])) * y[t - 1];
        return y;
    }
}
