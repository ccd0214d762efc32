using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Carries out a <see cref="SumPlan"/> on a sample in each lane.</summary>
internal sealed class SampleSums<TLane>(SumPlan plan, SeriesColumns<TLane> columns)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly Pass[] _passes = [.. plan.Passes];
    private readonly Ends[] _slides = [.. plan.Slides.Select(slide => Ends.Of(slide, columns))];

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
        {
            if (pass.IsOfOwnLags)
                RunOnLags(pass, sums);
            else
                Run(pass, sums);
        }

        ref var origin = ref columns.Origin;
        foreach (ref var slide in _slides.AsSpan())
            sums[slide.To] = slide.Moved(ref origin, sums[slide.From]);
        foreach (var (place, first, second, share) in _products)
            sums[place] = TLane.MultiplyAdd(sums[first] * TLane.Of(-share), sums[second], sums[place]);
        foreach (var (place, view, count) in _sums)
            sums[place] = (sums[place] / TLane.Of(count)) + columns.CentreOf(view);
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
        Keep(pass, even, odd, sums);
    }

    /// <summary>The same sums where the partners are the leader and its lags, so that each row is read but once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunOnLags(Pass pass, Span<TLane> sums)
    {
        var (rows, lags) = (pass.Group.Rows, pass.Partners.Length - 1);
        ref var x = ref Unsafe.Add(ref columns.Start(pass.Leader), rows[0]);
        var (first, second, third) =
            (Unsafe.Add(ref x, -Math.Min(1, lags)), Unsafe.Add(ref x, -Math.Min(2, lags)), Unsafe.Add(ref x, -lags));
        Totals even = default, odd = default;
        for (var pairs = rows.Length / 2; pairs > 0; pairs--, x = ref Unsafe.Add(ref x, 2))
        {
            var (own, next) = (x, Unsafe.Add(ref x, 1));
            even.Add(own, own, first, second, third);
            odd.Add(next, next, own, first, second);
            (first, second, third) = (next, own, first);
        }

        if (rows.Length % 2 == 1)
            even.Add(x, x, first, second, third);
        Keep(pass, even, odd, sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Pass pass, Totals even, Totals odd, Span<TLane> sums)
    {
        sums[pass.Sum] = even.Sum + odd.Sum;
        ReadOnlySpan<TLane> products = [even.A + odd.A, even.B + odd.B, even.C + odd.C, even.D + odd.D];
        for (var i = 0; i < pass.Products.Length; i++)
            sums[pass.Products[i]] = products[i];
    }

    /// <summary>A <see cref="Slide"/>, with the offsets of its series at their first row.</summary>
    private readonly record struct Ends(int First, int Second, bool IsProduct, int Rows, int Back, int From, int To)
    {
        public static Ends Of(Slide slide, SeriesColumns<TLane> columns)
        {
            int Offset(View view) => columns.OffsetOf(view) + slide.Group.Rows[0];
            return new(
                Offset(slide.First), Offset(slide.Second ?? slide.First), slide.Second is not null,
                slide.Group.Rows.Length, slide.Back, slide.From, slide.To);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLane Moved(ref TLane origin, TLane sum)
        {
            for (var i = 0; i < Back; i++)
            {
                ref var a = ref Unsafe.Add(ref origin, First + i);
                ref var b = ref Unsafe.Add(ref origin, Second + i);
                sum += IsProduct ? (a * b) - (Unsafe.Add(ref a, Rows) * Unsafe.Add(ref b, Rows)) : a - Unsafe.Add(ref a, Rows);
            }

            return sum;
        }
    }

    private struct Totals
    {
        public TLane Sum, A, B, C, D;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(nint row, ref TLane x, ref TLane a, ref TLane b, ref TLane c, ref TLane d) => Add(
            Unsafe.Add(ref x, row),
            Unsafe.Add(ref a, row), Unsafe.Add(ref b, row), Unsafe.Add(ref c, row), Unsafe.Add(ref d, row));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLane own, TLane a, TLane b, TLane c, TLane d)
        {
            Sum += own;
            A = TLane.MultiplyAdd(own, a, A);
            B = TLane.MultiplyAdd(own, b, B);
            C = TLane.MultiplyAdd(own, c, C);
            D = TLane.MultiplyAdd(own, d, D);
        }
    }
}
