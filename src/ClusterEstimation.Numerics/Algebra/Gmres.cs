using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Writes a matrix times a vector.</summary>
internal delegate void LinearMap(ReadOnlySpan<Lane256> vector, Span<Lane256> product);

/// <summary>Solves A x = b from products with A alone: Saad and Schultz (1986), with restarts. One thread uses it at a time.</summary>
internal sealed class Gmres
{
    private const int Restart = 80, MostRestarts = 10;

    private readonly List<AlignedLanes<Lane256>> _basis = [];
    private readonly double[][] _triangle = [.. Enumerable.Range(0, Restart).Select(step => new double[step + 1])];
    private readonly (double Cos, double Sin)[] _rotations = new (double, double)[Restart];
    private readonly double[] _target = new double[Restart + 1];

    /// <summary>Improves x until the residual is at most that share of b; false if it never is.</summary>
    public bool Solve(LinearMap map, ReadOnlySpan<Lane256> b, Span<Lane256> x, double tolerance, CancellationToken cancellation)
    {
        var enough = tolerance * Math.Sqrt(Sums.Dot(b, b));
        for (var restart = 0; restart < MostRestarts; restart++)
        {
            var residual = Basis(0, b.Length);
            map(x, residual);
            Sums.AddMultiple(residual, -1, b);
            _target[0] = Math.Sqrt(Sums.Dot(residual, residual));
            Sums.Scale(residual, -1 / _target[0]);
            var steps = 0;
            for (; steps < Restart && Math.Abs(_target[steps]) > enough; steps++)
            {
                cancellation.ThrowIfCancellationRequested();
                Extend(map, steps, b.Length);
            }

            for (var step = steps - 1; step >= 0; step--)
            {
                var weight = _target[step] / _triangle[step][step];
                for (var row = 0; row < step; row++)
                    _target[row] -= weight * _triangle[step][row];
                Sums.AddMultiple(x, weight, Basis(step, b.Length));
            }

            if (Math.Abs(_target[steps]) <= enough)
                return true;
        }

        return false;
    }

    /// <summary>One step of Arnoldi's process, with the rotation that keeps its least-squares problem triangular.</summary>
    private void Extend(LinearMap map, int step, int length)
    {
        var next = Basis(step + 1, length);
        var column = _triangle[step];
        map(Basis(step, length), next);
        column[0] = Sums.Dot(next, Basis(0, length));
        for (var row = 0; row < step; row++)
            column[row + 1] = Sums.AddMultipleThenDot(next, -column[row], Basis(row, length), Basis(row + 1, length));
        var norm = Math.Sqrt(Sums.AddMultipleThenDot(next, -column[step], Basis(step, length), next));
        Sums.Scale(next, 1 / norm);
        for (var row = 0; row < step; row++)
        {
            var (cos, sin) = _rotations[row];
            (column[row], column[row + 1]) = ((cos * column[row]) + (sin * column[row + 1]), (cos * column[row + 1]) - (sin * column[row]));
        }

        var diagonal = Math.Sqrt((column[step] * column[step]) + (norm * norm));
        _rotations[step] = (column[step] / diagonal, norm / diagonal);
        (column[step], _target[step + 1], _target[step]) = (diagonal, -_rotations[step].Sin * _target[step], _rotations[step].Cos * _target[step]);
    }

    private Span<Lane256> Basis(int index, int length)
    {
        if (index == _basis.Count)
            _basis.Add(new(length));
        else if (_basis[index].Span.Length < length)
            _basis[index] = new(length + (length / 4));
        return _basis[index].Span[..length];
    }
}
