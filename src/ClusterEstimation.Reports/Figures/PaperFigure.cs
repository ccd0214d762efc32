using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Decides what a layout leaves open: the kind of figure, and the part that each dimension plays in it.</summary>
internal sealed class PaperFigure
{
    private const int MostOverlaid = 8, MostUsualPanels = 12, MostUsualPoints = 160;

    private readonly Subject _subject;
    private readonly FigureLayout _layout;
    private readonly Selection _selection;
    private readonly FactTable _facts;
    private readonly List<int> _x, _rows, _lines, _panels;

    /// <summary>The dimensions with several values that have no part yet.</summary>
    private readonly List<int> _free;

    private PaperFigure(Subject subject, FigureLayout layout)
    {
        (_subject, _layout) = (subject, layout);
        string[] x = layout.X is { } name ? [name] : [];
        _selection = new Selection(subject, layout, "report.figures", [.. x, .. layout.Lines ?? []]);
        var statistic = layout.Statistic ?? MainAnswer.StatisticsOf(subject, _selection.Source).FirstOrDefault() ?? "";
        _facts = _selection.Read([statistic == FactTable.Interval ? "estimate" : statistic]);
        if (_facts.Facts.Where(fact => !fact.IsTest).ToList() is [_, ..] estimates)
            _facts = _facts.Holding(estimates);
        (_x, _rows) = (_selection.Find(x), _selection.Find(layout.Rows));
        (_lines, _panels) = (_selection.Find(layout.Lines), _selection.Find(layout.Panels));
        _selection.RequireDistinct(_x, _rows, _lines, _panels);
        _free = [.. _facts.Changing.Except([.. _x, .. _rows, .. _lines, .. _panels])];
        if (_facts.Group(_facts.Facts, [.. Enumerable.Range(0, _facts.Dimensions.Count)]).Count < _facts.Facts.Count)
            throw _selection.Error(
                $"several rows of '{_selection.Source.Table.Name}' fall on one point. Name the column that tells them "
                + "apart under 'x'.");
    }

    private List<int> FreeSettings => _free.FindAll(dimension => dimension < _facts.Settings);

    public static NamedChart Of(Subject subject, FigureLayout layout)
    {
        var figure = new PaperFigure(subject, layout);
        var showsEpisodes = layout.Kind == FigureKind.Episodes
            || (layout is { Kind: null, Statistic: null, From: null } && subject.Designs.IsCampaign && EpisodeChart.Suits(subject));
        if (showsEpisodes && !(subject.Designs.IsCampaign && EpisodeChart.Suits(subject)))
            throw figure._selection.Error("only a campaign of GSADF tests has episodes to draw.");

        var chart = showsEpisodes ? EpisodeChart.Of(subject, figure._facts) : figure.Draw();
        var statistic = figure._facts.Facts[0].Statistic;
        var name = showsEpisodes
            ? "episodes_by_series"
            : $"{FileSafeName.Like(statistic == "estimate" ? "estimates" : statistic)}_by_setting";
        return new(layout.Name ?? name, layout.Caption is { } caption ? chart with { Caption = caption } : chart);
    }

    private int Count(IEnumerable<int> dimensions) =>
        (int)Math.Min(int.MaxValue, dimensions.Aggregate(1.0, (count, dimension) => count * _facts.Values[dimension].Count));

    private bool IsNumeric(int dimension) => _facts.Values[dimension].TrueForAll(value => value.Number is not null);

    /// <summary>A seed, a design's number and a switch between 0 and 1 are numbers, but nothing lies between them.</summary>
    private bool IsContinuous(int dimension) => IsNumeric(dimension) && _facts.Values[dimension].Count > 2
        && Labels.ShortKey(_facts.Dimensions[dimension]) is not ("seed" or "design" or "column" or "sheet")
        && !_facts.Dimensions[dimension].Contains(".where.", StringComparison.Ordinal);

    private void Move(int dimension, List<int> to)
    {
        if (_free.Remove(dimension))
            to.Add(dimension);
    }

    private Chart Draw()
    {
        var kind = _layout.Kind ?? UsualKind();
        if (kind != FigureKind.Heat && _layout.Lines is null)
            Move(_facts.Own("estimator"), _lines);
        if (kind is FigureKind.Curves or FigureKind.Heat && _x.Count == 0)
            Move(FreeSettings.OrderByDescending(one => (IsContinuous(one), _facts.Values[one].Count)).FirstOrDefault(-1), _x);

        if (kind == FigureKind.Curves)
        {
            if (_x is not [var x] || !IsNumeric(x))
                throw _selection.Error(
                    "curves need a numeric setting under "
                    + $"'x'{(_x is [var one] ? $", and {Wording.Quote(_facts.Dimensions[one])} is none" : "")}.");
            if (_layout.Lines is null && _lines.Count == 0 && Count(FreeSettings) <= MostOverlaid)
                FreeSettings.ForEach(setting => Move(setting, _lines));
            return CurveChart.Of(View(_x, [.. _panels, .. _rows, .. _free]));
        }

        FreeSettings.ForEach(setting => Move(setting, _rows));
        if (_x.Count + _rows.Count == 0)
            Move(_free.LastOrDefault(-1), _rows);
        List<int> along = [.. _x, .. _rows];
        return kind switch
        {
            FigureKind.Heat when along.Count < 2 => throw _selection.Error("a heat plot needs two settings that vary."),
            FigureKind.Heat => DesignGridChart.Of(View(along, [.. _panels, .. _free, .. _lines]) with { Lines = [] }),
            FigureKind.NestedLoop => NestedLoopChart.Of(View(along, [.. _panels, .. _free])),
            _ => IntervalChart.Of(View(along, [.. _panels, .. _free])),
        };
    }

    private FactView View(List<int> along, List<int> panels)
    {
        var (table, estimator) = (_selection.Source.Table, _facts.Own("estimator"));
        var estimators = estimator < 0 ? [] : table.Column(_facts.Dimensions[estimator]).Distinct();
        return new(_subject, _facts, along, _lines, panels) { Estimators = [.. estimators] };
    }

    private FigureKind UsualKind()
    {
        if (_x is [var given])
            return IsNumeric(given) ? FigureKind.Curves : FigureKind.Intervals;
        var (settings, estimator) = (FreeSettings, _facts.Own("estimator"));
        var continuous = settings.FindAll(IsContinuous);
        if (_rows.Count == 0 && continuous.Count > 0)
        {
            var others = Count(settings) / continuous.Max(one => _facts.Values[one].Count);
            var panels = (long)others * Count(_free.Except([.. settings, estimator]));
            if (others == 1 || panels <= MostUsualPanels || (others <= MostOverlaid && !_free.Contains(estimator)))
                return FigureKind.Curves;
        }

        var points = (long)Count(settings) * Count(_free.Intersect([estimator]));
        if (settings.Count < 2 || (points <= MostUsualPoints && Count(settings) <= MostUsualPoints / 4))
            return FigureKind.Intervals;
        var isGrid = settings.Count == 2 && settings.TrueForAll(one => _facts.Values[one].Count > 5);
        return isGrid && !_free.Contains(_facts.Own("parameter")) ? FigureKind.Heat : FigureKind.NestedLoop;
    }
}
