using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Some expressions along the data, by the same compiled operations as along simulated paths.</summary>
internal sealed class DataProgram(Process process, IReadOnlyList<int> terms, Window window)
{
    private const int Chunk = 256;

    private readonly RowProgram<Lane128> _program =
        new(process.Graph, terms, groups: 1, process.ObservedCount, leaf => (Area.Input, leaf.A, leaf.B));
    private readonly Lane128[] _input = new Lane128[(Chunk + window.Depth) * process.ObservedCount];
    private readonly Lane128[] _output = new Lane128[Chunk * terms.Count];

    /// <summary>The expressions row by row, on every date whose window lies within the data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Rows(double[][] columns, double[] values)
    {
        var (count, width) = (Math.Max(0, columns[0].Length - window.Depth), terms.Count);
        var rows = new double[count * width];
        for (var first = 0; first < count; first += Chunk)
        {
            var size = Math.Min(Chunk, count - first);
            for (var column = 0; column < columns.Length; column++)
            {
                for (var row = 0; row < size + window.Depth; row++)
                    _input[(row * columns.Length) + column] = Lane128.Of(columns[column][first + row]);
            }

            _program.Run(_input, window.Lags, _output, 0, size, values);
            for (var cell = 0; cell < size * width; cell++)
                rows[(first * width) + cell] = _output[cell][0];
        }

        return rows;
    }
}
