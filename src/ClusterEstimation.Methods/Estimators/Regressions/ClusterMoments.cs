using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>
/// Each cluster's cross-products of a least-squares fit's orthonormal basis Q and residuals u. With few regressors and
/// large clusters, they give CR1, CR3 and the wild bootstrap from one pass over the rows.
/// </summary>
internal sealed class ClusterMoments<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int MostVariables = 8;

    /// <summary>Row i (k + 1) + j has the product of i and j, where k stands for u. A column is a cluster.</summary>
    private readonly LaneMatrix<TLane> _products;

    private readonly int _size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClusterMoments(PointFit<TLane> fit)
    {
        var (sample, clusters, workspace) = (fit.Sample, fit.Sample.Rows.Clusters[0], fit.Root.Workspace);
        var (size, count) = (_size = sample.Variables.Rows, clusters.Count);
        _products = workspace.Take(size * size, count);

        using var borrowed = workspace.Borrow();
        var change = workspace.Zeros(size, size);
        fit.Root.CopyTo(change.Block(0, 0, size - 1, size - 1));
        change.Block(size - 1, 0, 1, size - 1).Add(fit.Coefficients, TLane.Of(-1));
        change[size - 1, size - 1] = TLane.Of(1);

        // Products of nearly collinear variables would lose digits, so those lanes change their basis first.
        var raw = sample.ProductsByCluster!.Value;
        if (Masks.Any(sample.IsRough))
        {
            var identity = workspace.Identity(size);
            raw = RawProducts(change.Times(sample.Variables), clusters).Where(sample.IsRough, raw);
            change = identity.Where(sample.IsRough, change);
        }

        var half = change.Times(raw);
        for (var i = 0; i < size - 1; i++)
        {
            for (var j = 0; j < size; j++)
                RowCombinations<TLane>.Write(change.Row(j)[..(j + 1)], half.Folded(i, size), _products.Row((i * size) + j));
        }
    }

    /// <summary>Qg′ug, with a column for each cluster.</summary>
    public LaneMatrix<TLane> Scores => _products.Block(_size - 1, 0, _products.Rows - _size, _products.Columns).EveryRow(_size);

    public static bool Suit(Roles roles, RegressionRows rows) => roles.Endogenous == 0 && roles.Outcome < MostVariables
        && rows.Clusters is [var clusters] && rows.Count >= 4L * (roles.Outcome + 1) * clusters.Count;

    /// <summary>The sum of <see cref="RawProducts"/> over the clusters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Total(LaneMatrix<TLane> raw)
    {
        var total = raw.Workspace.Take(raw.Rows, raw.Rows);
        for (var i = 0; i < raw.Rows; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var sum = TLane.Of(0);
                foreach (var product in raw.Folded(i, raw.Rows).Row(j))
                    sum += product;
                total[i, j] = total[j, i] = sum;
            }
        }

        return total;
    }

    /// <summary>One entry of Qg′Qg, for each cluster.</summary>
    public Span<TLane> Product(int i, int j) => _products.Row((i * _size) + j);

    /// <summary>Qg′Qg c, with a column for each cluster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Times(ReadOnlySpan<TLane> contrast)
    {
        var result = _products.Workspace.Take(_size - 1, _products.Columns);
        for (var i = 0; i < result.Rows; i++)
            RowCombinations<TLane>.Write(contrast, _products.RowsFrom(i * _size, _size), result.Row(i));
        return result;
    }

    /// <summary>Row i has the products of variable i: with the first in each cluster, then with the second, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> RawProducts(LaneMatrix<TLane> variables, Grouping clusters)
    {
        var (size, count) = (variables.Rows, clusters.Count);
        var (raw, own) = (variables.Workspace.Take(size, size * count), variables.Workspace.Take(size, size));
        using var borrowed = variables.Workspace.Borrow();
        variables = clusters.Gathered(variables);
        for (int cluster = 0, start = 0; cluster < count; start += clusters.Sizes[cluster++])
        {
            InnerProducts<TLane>.WriteLower(variables.Block(0, start, size, clusters.Sizes[cluster]), own);
            ref TLane from = ref own[0, 0], to = ref raw[0, cluster];
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    Unsafe.Add(ref to, ((i * size) + j) * count) = Unsafe.Add(ref to, ((j * size) + i) * count) =
                        Unsafe.Add(ref from, (i * size) + j);
                }
            }
        }

        return raw;
    }
}
