using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>Takes the numbers of one replication. Quantities are numbered as <see cref="Study{TSettings}.Quantities"/> lists them.</summary>
/// <remarks>A number that is left out, or is not finite, counts as a failure of its estimator. The estimator's other numbers still count.</remarks>
public sealed class Replication
{
    private readonly StudyLayout _layout;
    private bool _hasEveryCause;

    internal Replication(StudyLayout layout)
    {
        _layout = layout;
        Row = new double[layout.Width];
        Causes = new Cause?[layout.Estimators.Count];
    }

    /// <summary>From 0: the key of its random streams.</summary>
    public long Number { get; private set; }

    /// <summary>Whether it is being replayed, so that the kernel should set <see cref="Sample"/>.</summary>
    public bool WantsSample { get; internal init; }

    /// <summary>The simulated data, as a table named <c>sample</c> that the family's fit can read.</summary>
    public Table? Sample { get; set; }

    /// <summary>A second table, where the fit reads two files.</summary>
    internal Table? MoreData { get; set; }

    internal double[] Row { get; }

    /// <summary>For each estimator, why it failed; null if it did not.</summary>
    internal Cause?[] Causes { get; }

    /// <summary>Gives an estimate, and its standard error if the quantity has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Estimate(int quantity, double estimate, double standardError = double.NaN)
    {
        var slots = _layout.Slots[quantity];
        Row[slots.Estimate] = double.IsFinite(estimate) ? estimate : double.NaN;
        if (slots.Error >= 0)
            Row[slots.Error] = double.IsFinite(estimate) && double.IsFinite(standardError) && standardError >= 0 ? standardError : double.NaN;
    }

    /// <summary>Gives an interval, which may be unbounded.</summary>
    public void Interval(int quantity, double lower, double upper)
    {
        var slot = _layout.Slots[quantity].Interval;
        (Row[slot], Row[slot + 1]) = upper - lower >= 0 ? (lower, upper) : (double.NaN, double.NaN);
    }

    /// <summary>Gives a p-value.</summary>
    public void PValue(int quantity, double p) => Row[_layout.Slots[quantity].PValue] = p is >= 0 and <= 1 ? p : double.NaN;

    /// <summary>Says why the estimator of this quantity lacks some or all of its numbers. The first cause stands.</summary>
    /// <param name="quantity">Any of the estimator's quantities.</param>
    /// <param name="cause">A few fixed words, such as "no convergence".</param>
    public void Fail(int quantity, string cause)
    {
        // Null, from a program without nullable checks, is no cause.
        if (cause is not null)
            Count(quantity, cause == "" ? Cause.Unexplained : new Cause(cause, Consequence.NumbersLost));
    }

    /// <summary>Says why every estimator lacks its numbers, as when there is no sample.</summary>
    public void FailAll(string cause)
    {
        for (var quantity = 0; quantity < _layout.Slots.Length; quantity++)
            Fail(quantity, cause);
    }

    /// <summary>
    /// The outputs of one estimator. Estimators are numbered in the order in which the quantities first name them.
    /// </summary>
    internal EstimatorOutputs Of(int estimator) => new(this, _layout.QuantitiesOfEstimator[estimator]);

    internal void Unbounded(int quantity, bool isUnbounded) => Row[_layout.Slots[quantity].Unbounded] = isUnbounded ? 1 : 0;

    /// <summary>The first cause stands, except that a failure takes the place of a flag.</summary>
    internal void Count(int quantity, Cause cause)
    {
        ref var known = ref Causes[_layout.Slots[quantity].Estimator];
        if (known is null || (known.Consequence, cause.Consequence) is (Consequence.EstimatesKept, Consequence.NumbersLost))
            known = cause;
    }

    /// <summary>Fails each estimator that lacks a number, even one that was flagged.</summary>
    internal void FailIncomplete()
    {
        var row = Row;
        _hasEveryCause = true;
        for (var slot = 0; slot < row.Length; slot++)
        {
            if (double.IsNaN(row[slot]))
                Count(_layout.QuantitiesOfEstimator[_layout.EstimatorOfSlot[slot]][0], Cause.Unexplained);
        }
    }

    /// <summary>Forgets all that was written, and fails every estimator.</summary>
    internal void Discard(string cause)
    {
        Start(Number);
        FailAll(cause);
    }

    internal void Start(long number)
    {
        (Number, _hasEveryCause) = (number, false);
        Row.AsSpan().Fill(double.NaN);
        Causes.AsSpan().Clear();
    }

    /// <summary>Counts any number that was left out with neither a cause nor a flag.</summary>
    internal void Finish()
    {
        for (var slot = 0; !_hasEveryCause && slot < Row.Length; slot++)
        {
            if (double.IsNaN(Row[slot]))
                Causes[_layout.EstimatorOfSlot[slot]] ??= Cause.Unexplained;
        }
    }
}
