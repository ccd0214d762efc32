using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Models.Simulation;

/// <summary>
/// The shocks of some paths, chunk by chunk. They are kept if they are used again and are few enough; otherwise the same numbers are drawn anew.
/// </summary>
internal sealed class ShockTape<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const long MostKeptNumbers = 1 << 23;

    private readonly Process _process;
    private readonly Paths _paths;
    private readonly int _groups;
    private readonly int _chunkLength;
    private readonly long _chunksInPanel;
    private readonly AlignedLanes<TLane> _tape;
    private readonly AlignedLanes<TLane> _column;
    private readonly bool[]? _isDrawn;
    private double[]? _onePath;
    private RandomStream _stream;

    /// <param name="process">Gives the laws.</param>
    /// <param name="paths">What is simulated.</param>
    /// <param name="groups">Vectors of paths in a row.</param>
    /// <param name="chunkSteps">Rows in a chunk, a multiple of 4.</param>
    /// <param name="isReused">Whether the paths are run more than once.</param>
    public ShockTape(Process process, Paths paths, int groups, int chunkSteps, bool isReused)
    {
        (_process, _paths, _groups) = (process, paths, groups);
        _chunkLength = chunkSteps * groups * Width(process);
        _chunksInPanel = ((((long)paths.Burn + paths.Length) * process.Substeps) + chunkSteps - 1) / chunkSteps;
        var chunks = _chunksInPanel * paths.Panels;
        _isDrawn = isReused && (double)chunks * _chunkLength * TLane.Count <= MostKeptNumbers ? new bool[chunks] : null;
        _tape = new(_chunkLength * (_isDrawn?.Length ?? 1));
        _column = new(chunkSteps);
    }

    public static int Width(Process process) => Math.Max(1, process.Shocks.Count);

    /// <summary>Path p takes the draw p after the stream's, and each column is a channel.</summary>
    public void Use(RandomStream stream)
    {
        _stream = stream;
        _isDrawn.AsSpan().Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<TLane> Chunk(int panel, int chunk)
    {
        var slot = _isDrawn is null ? 0 : (int)((panel * _chunksInPanel) + chunk);
        var rows = _tape.Span.Slice(slot * _chunkLength, _chunkLength);
        if (_isDrawn?[slot] != true)
            Draw(rows, panel, (long)chunk * _column.Span.Length);
        _isDrawn?[slot] = true;
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Span<TLane> rows, int panel, long firstStep)
    {
        var column = _column.Span;
        var width = _process.Shocks.Count;
        for (var cell = 0; cell < _groups * width; cell++)
        {
            var (group, shock) = Math.DivRem(cell, width);
            var stream = _stream with { Draw = _stream.Draw + (panel * Paths.Panel) + (group * TLane.Count), Channel = shock };
            switch (_process.Shocks[shock])
            {
                case ShockLaw.Normal when _paths.Count == 1:
                    // The same numbers, but with every lane at work on the one path.
                    stream.FillFrom<Normal>(firstStep, _onePath ??= new double[column.Length]);
                    for (var step = 0; step < column.Length; step++)
                        column[step] = TLane.Of(_onePath[step]);
                    break;
                case ShockLaw.Normal:
                    stream.FillDraws<Normal, TLane>(column, firstStep);
                    break;
                case ShockLaw.Uniform:
                    stream.FillDraws<Uniform, TLane>(column, firstStep);
                    break;
                default:
                    for (var step = 0; step < column.Length; step++)
                        column[step] = TLane.Of(((firstStep + step + 1.0) / _process.Substeps) - _paths.Burn);
                    break;
            }

            for (var step = 0; step < column.Length; step++)
                rows[(step * _groups * width) + cell] = column[step];
        }
    }
}
