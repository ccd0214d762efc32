using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// Predicts what each design of a campaign takes, from those that have been timed. No result depends on it.
/// </summary>
/// <remarks>
/// Each varied setting multiplies the time by a factor for its value. The factors are fitted in logarithms, one setting
/// after another, and interpolated for numbers that no timed design has.
/// </remarks>
internal sealed class CostModel
{
    private const int Rounds = 8;
    private const double LeastSeconds = 1e-5;

    private readonly List<VariedSetting> _settings;
    private readonly Dictionary<int, double> _timed = [];
    private readonly Dictionary<int, double> _atLeast = [];
    private readonly double[] _fitted;
    private double _total;
    private int _news;

    /// <param name="varied">The keys under <c>vary</c>.</param>
    /// <param name="labels">Each design's values of them.</param>
    public CostModel(IReadOnlyList<string> varied, IReadOnlyList<IReadOnlyList<Datum>> labels)
    {
        // A setting with a value for each design could explain anything, so it comes last. A seed explains nothing.
        _settings =
        [
            .. from key in varied.Index()
               where key.Item != "seed"
               let setting = new VariedSetting([.. labels.Select(design => design[key.Index])])
               orderby setting.Levels
               select setting,
        ];
        _fitted = new double[labels.Count];
    }

    /// <summary>Of all designs; null until one has been timed.</summary>
    public double? Total => Refit() ? _total : null;

    /// <summary>A few designs that span each setting's values, and so should be tried first.</summary>
    public IEnumerable<int> Probes() => _settings.SelectMany(setting => setting.Spanning()).Prepend(0).Distinct();

    public void Observe(int design, double seconds)
    {
        // Whatever surprises the model refits it at once.
        var isSurprise = seconds > 0.1 && (seconds > 3 * _fitted[design] || 3 * seconds < _fitted[design]);
        _news += isSurprise ? 1 + (_timed.Count / 100) : _timed.ContainsKey(design) ? 0 : 1;
        _timed[design] = Math.Max(LeastSeconds, seconds);
        _atLeast.Remove(design);
    }

    public void ObserveAtLeast(int design, double seconds)
    {
        _atLeast[design] = Math.Max(LeastSeconds, seconds);
        _news += 1 + (_timed.Count / 100);
    }

    public double? Predict(int design)
    {
        if (!Refit())
            return null;
        var expected = Math.Max(_fitted[design], _atLeast.GetValueOrDefault(design));
        return _timed.GetValueOrDefault(design, expected);
    }

    private bool Refit()
    {
        if (_timed.Count > 0 && _news > _timed.Count / 20)
        {
            _news = 0;
            Fit([.. _timed]);
            var beyond = _atLeast.Where(bound => bound.Value > _fitted[bound.Key] && !_timed.ContainsKey(bound.Key))
                .ToList();
            if (beyond.Count > 0)
                Fit([.. _timed, .. beyond]);
        }

        return _timed.Count > 0;
    }

    private void Fit(KeyValuePair<int, double>[] sample)
    {
        var designs = Array.ConvertAll(sample, one => one.Key);
        var mean = sample.Average(one => Math.Log(one.Value));
        var residuals = Array.ConvertAll(sample, one => Math.Log(one.Value) - mean);
        _settings.ForEach(setting => setting.Reset());
        for (var round = 0; round < (_settings.Count > 1 ? Rounds : 1); round++)
            _settings.ForEach(setting => setting.Absorb(designs, residuals));
        _settings.ForEach(setting => setting.Interpolate());
        for (var design = 0; design < _fitted.Length; design++)
            _fitted[design] = Math.Exp(mean + _settings.Sum(setting => setting.EffectOn(design)));

        // The mean of logarithms understates a mean.
        var scale = sample.Sum(one => one.Value) / designs.Sum(design => _fitted[design]);
        for (var design = 0; design < _fitted.Length; design++)
            _fitted[design] *= scale;
        _total = _fitted.Sum();
    }
}
