using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Unless a design says otherwise it is the paper's, with normal noise of 0.05 in y.</summary>
internal static class PesoScenarios
{
    private const double Alpha = 1 / 1.05, NoiseSd = 0.05, Threshold = 0.193;
    private const int Burn = 200;
    private const string Polynomial = "estimator: polynomial";

    private static readonly double ShockSd = Math.Sqrt(0.001);

    private static readonly Design Plain = new("no shift, T = 200");
    private static readonly Design Short = new("no shift, T = 30") { Rows = 32 };
    private static readonly Design Persistent = new("no shift, root 0.99") { Phi1 = 1.39, Phi2 = -0.396 };
    private static readonly Design Heavy = new("no shift, t(5) shocks and noise") { Draw = HeavyTailed };
    private static readonly Design Changing = new("no shift, volatility triples") { Draw = Tripling };
    private static readonly Design Noisy = new("no shift, noise of 0.5, T = 500") { Rows = 502, Noise = 0.5 };
    private static readonly Design Lasting = new("no shift, noise with root 0.8") { NoiseRoot = 0.8 };
    private static readonly Design Tiny = new("no shift, units of 1e-8") { Unit = 1e-8 };
    private static readonly Design Huge = new("no shift, units of 1e8") { Unit = 1e8 };
    private static readonly Design Feared = new("δ = 0.5, T = 200") { Delta = 0.5 };
    private static readonly Design Slight = new("δ = 0.05, T = 200") { Delta = 0.05 };

    private static readonly Design FearedShort =
        new("δ = 0.5, T = 50, t(5) noise, units of 1e-8") { Delta = 0.5, Rows = 52, Draw = HeavyTailed, Unit = 1e-8 };

    private static readonly Design FearedChanging =
        new("δ = 0.5, noise triples, units of 1e8") { Delta = 0.5, Draw = Tripling, Unit = 1e8 };

    public static IEnumerable<Scenario> All =>
    [
        .. from estimator in (string[])["", Polynomial]
           from design in (Design[])[Plain, Short, Persistent, Heavy, Changing, Noisy, Lasting, Tiny, Huge, Slight, Feared]
           select Instruments(estimator, design, count: 200),
        .. from design in (Design[])[Plain, Short, Persistent, Heavy, Changing, Lasting, Tiny, Huge] select Tests(design),

        // A fit takes over a second, so some of these have several faults at once.
        Likelihood(Feared, count: 120) with { IsReliable = true },
        Likelihood(FearedShort, count: 320) with { Shortfall = "50 rows seldom show that the noise has heavy tails" },
        Likelihood(FearedChanging, count: 30),
    ];

    private static double[] HeavyTailed(Noise noise, int count) => noise.HeavyTailed(count);

    /// <summary>Halfway through what is left after the burn-in.</summary>
    private static double[] Tripling(Noise noise, int count) =>
        noise.WithBreak(count, factor: 3, at: (count + Burn) / (2.0 * count));

    private static Scenario Instruments(string settings, Design design, int count)
    {
        // An empty set misses everything, and α is judged by its set rather than by the span of the pieces.
        static bool? MissesAlpha(Result fit) => !fit.Table("alpha_set").Rows()
            .Any(piece => !(Alpha < piece[1].Number) && !(Alpha > piece[2].Number));
        static Claim Projected(string name, double truth) =>
            new(name, fit => fit.Warns("set-is-empty") || Claim.Interval(name, truth).IsFalse(fit) == true);
        Claim[] claims = [new("alpha", MissesAlpha), Projected("beta", 1), Projected("nu", 0)];
        if (settings == Polynomial && design.Delta == 0)
            claims = [.. claims, Claim.Test("robust J", fit => fit.Values["robust_j_p"].Number)];
        return new(Method(settings), design.Name, count, sample => design.Fit(sample, settings), claims)
        {
            Warnings = ["intervals-assume-no-shift", "near-unit-root", "not-stationary"],
            IsReliable = design is { Delta: 0, NoiseRoot: 0, Rows: > 100 } && design != Changing && design != Persistent,
        };
    }

    private static Scenario Tests(Design design)
    {
        static Claim Test(string name, int row) => Claim.Test(name, fit => fit.Table("tests").Values("p_value")[row]);
        return new(
            Method(""), $"tests, {design.Name}", 200, sample => design.Fit(sample, ""), Test("RESET", 0), Test("sup", 1))
        {
            Warnings = ["residual-autocorrelation", "residual-variance"],
            IsReliable = design.NoiseRoot == 0 && design != Changing,
        };
    }

    private static Scenario Likelihood(Design design, int count)
    {
        var unit = design.Unit;
        (string Name, double Value)[] truths =
        [
            ("nu", 0), ("alpha", Alpha), ("beta", 1), ("delta", unit * design.Delta), ("c", unit * Threshold), ("m", 0),
            ("mu", 0), ("phi1", design.Phi1), ("phi2", design.Phi2), ("sigma_eta", unit * ShockSd),
            .. design.Draw == Tripling ? [] : new[] { ("sigma_eps", unit * design.Noise) },
        ];
        return new(
            Method("estimator: ml"), design.Name, count, sample => design.Fit(sample, "estimator: ml"),
            [.. truths.Select(truth => Claim.Interval(truth.Name, truth.Value))])
        {
            Warnings = ["delta-may-be-zero", "no-convergence", "noise-is-uneven", "shocks-not-normal"],
        };
    }

    private static string Method(string settings) => settings == "" ? "peso.fit" : $"peso.fit, {settings}";

    private sealed record Design(string Name)
    {
        public int Rows { get; init; } = 202;

        public double Delta { get; init; }

        public double Phi1 { get; init; } = 1.1;

        public double Phi2 { get; init; } = -0.28;

        public double Noise { get; init; } = NoiseSd;

        public double NoiseRoot { get; init; }

        public double Unit { get; init; } = 1;

        /// <summary>The noise, and without a shift the shocks to x too.</summary>
        public Func<Noise, int, double[]> Draw { get; init; } = (noise, count) => noise.Normal(count);

        public Result Fit(int sample, string settings)
        {
            var source = new Noise(sample);
            var (exact, x) = Delta > 0 ? WithShift(sample) : WithoutShift(source);
            var noise = Harness.Noise.Autoregression(Draw(source, Burn + Rows), NoiseRoot, burn: Burn)
                .Times(Noise * Math.Sqrt(1 - (NoiseRoot * NoiseRoot)));
            double[] y = [.. exact.Zip(noise, (price, error) => price + error)];
            return Samples.Fit(
                $"{{method: peso.fit, seed: {sample}, data: {{file: DATA, y: y, x: x}}, {settings}}}",
                ("y", y.Times(Unit)), ("x", x.Times(Unit)));
        }

        private (double[] Y, double[] X) WithShift(int sample)
        {
            var job = FormattableString.Invariant(
                $"{{method: peso.simulate, seed: {sample}, sample_size: {Rows}, delta: {Delta}, phi: [{Phi1}, {Phi2}]}}");
            var table = Samples.Run(job).Table("sample");
            return (table.Values("y"), table.Values("x"));
        }

        /// <summary>y_t = (x_t + α φ₂ x_{t−1})/(1 − α φ₁ − α² φ₂), whatever the law of the shocks.</summary>
        private (double[] Y, double[] X) WithoutShift(Noise source)
        {
            var x = Draw(source, Burn + Rows).Times(ShockSd);
            for (var t = 2; t < x.Length; t++)
                x[t] += (Phi1 * x[t - 1]) + (Phi2 * x[t - 2]);
            var a = 1 - (Alpha * Phi1) - (Alpha * Alpha * Phi2);
            return ([.. Enumerable.Range(Burn, Rows).Select(t => (x[t] + (Alpha * Phi2 * x[t - 1])) / a)], x[Burn..]);
        }
    }
}
