using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Carries out a <see cref="SumPlan"/> on a sample in each lane.</summary>
internal sealed class SampleSums<TLane>(SumPlan plan, SeriesColumns<TLane> columns)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly Pass[] _passes = [.. plan.Passes];
    private readonly Slide[] _slides = [.. plan.Slides];

    private readonly (int Place, int First, int Second, double Share)[] _products =
    [
        .. from rows in plan.Groups
           from product in rows.Products
           select (product.Value, rows.Sums[product.Key.First], rows.Sums[product.Key.Second], 1.0 / rows.Rows.Length),
    ];

    private readonly (int Place, View View, int Count)[] _sums =
        [.. from rows in plan.Groups from sum in rows.Sums select (sum.Value, sum.Key, rows.Rows.Length)];

    /// <summary>In the plan's places: each series' mean, and each pair's sum of products about the means.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Span<TLane> sums)
    {
        foreach (var pass in _passes)
            Run(pass, sums);
        foreach (var slide in _slides)
            sums[slide.To] = Moved(slide, sums[slide.From]);
        foreach (var (place, first, second, share) in _products)
            sums[place] = TLane.MultiplyAdd(sums[first] * TLane.Of(-share), sums[second], sums[place]);
        foreach (var (place, view, count) in _sums)
            sums[place] = (sums[place] / TLane.Of(count)) + columns.CentreOf(view);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLane Moved(Slide slide, TLane sum)
    {
        var (first, end) = (slide.Group.Rows[0], slide.Group.Rows[^1] + 1);
        ref var a = ref columns.Start(slide.First);
        ref var b = ref columns.Start(slide.Second ?? slide.First);
        for (var i = 0; i < slide.Back; i++)
        {
            var (gained, lost) = (Unsafe.Add(ref a, first + i), Unsafe.Add(ref a, end + i));
            sum += slide.Second is null ? gained - lost : (gained * Unsafe.Add(ref b, first + i)) - (lost * Unsafe.Add(ref b, end + i));
        }

        return sum;
    }

    /// <summary>Even and odd rows have sums of their own, since each addition must wait for the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Pass pass, Span<TLane> sums)
    {
        var (rows, partners) = (pass.Group.Rows, pass.Partners);
        ref var x = ref columns.Start(pass.Leader);
        ref var a = ref partners.Length > 0 ? ref columns.Start(partners[0]) : ref x;
        ref var b = ref partners.Length > 1 ? ref columns.Start(partners[1]) : ref x;
        ref var c = ref partners.Length > 2 ? ref columns.Start(partners[2]) : ref x;
        ref var d = ref partners.Length > 3 ? ref columns.Start(partners[3]) : ref x;
        Totals even = default, odd = default;
        if (pass.Group.IsUnbroken)
        {
            for (nint row = rows[0], last = rows[^1]; row < last; row += 2)
            {
                even.Add(row, ref x, ref a, ref b, ref c, ref d);
                odd.Add(row + 1, ref x, ref a, ref b, ref c, ref d);
            }
        }
        else
        {
            for (var i = 0; i + 1 < rows.Length; i += 2)
            {
                even.Add(rows[i], ref x, ref a, ref b, ref c, ref d);
                odd.Add(rows[i + 1], ref x, ref a, ref b, ref c, ref d);
            }
        }

        if (rows.Length % 2 == 1)
            even.Add(rows[^1], ref x, ref a, ref b, ref c, ref d);
        sums[pass.Sum] = even.Sum + odd.Sum;
        ReadOnlySpan<TLane> products = [even.A + odd.A, even.B + odd.B, even.C + odd.C, even.D + odd.D];
        for (var i = 0; i < partners.Length; i++)
            sums[pass.Products[i]] = products[i];
    }

    private struct Totals
    {
        public TLane Sum, A, B, C, D;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(nint row, ref TLane x, ref TLane a, ref TLane b, ref TLane c, ref TLane d)
        {
            var own = Unsafe.Add(ref x, row);
            Sum += own;
            A = TLane.MultiplyAdd(own, Unsafe.Add(ref a, row), A);
            B = TLane.MultiplyAdd(own, Unsafe.Add(ref b, row), B);
            C = TLane.MultiplyAdd(own, Unsafe.Add(ref c, row), C);
            D = TLane.MultiplyAdd(own, Unsafe.Add(ref d, row), D);
        }
    }
}
