using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Merges one stage's partial results, and keeps the pieces from which it can be merged again.</summary>
/// <remarks>
/// A checkpoint adds the new partial results as a piece. Once the pieces are twice the size of the last summary, a new
/// summary replaces them. So a tally stays small, and rows that only grow are written a bounded number of times.
/// </remarks>
internal sealed class StageState(Stage stage)
{
    private const int SpareBytes = 256 << 10;
    private const int MostPieces = 256;

    private readonly IReducer _reducer = stage.StartReducer();
    private readonly List<Piece> _pieces = [];
    private readonly List<byte[]> _unsaved = [];
    private long _summaryBytes;
    private long _bytes;
    private bool _needsSummary;

    public Stage Stage => stage;

    /// <summary>The blocks that are merged.</summary>
    public long Done { get; private set; }

    public void Restore(Piece[] pieces, IEnumerable<byte[]> partials, long done)
    {
        _pieces.AddRange(pieces);
        foreach (var partial in partials)
        {
            _reducer.Merge(partial);
            _bytes += partial.Length;
        }

        Done = done;
    }

    public void Merge(byte[] partial, long blocks)
    {
        _reducer.Merge(partial);
        Done += blocks;
        _bytes += partial.Length + sizeof(int);
        _needsSummary |= _bytes > (2 * _summaryBytes) + SpareBytes || _pieces.Count >= MostPieces;
        if (_needsSummary)
            _unsaved.Clear();
        else
            _unsaved.Add(partial);
    }

    public Piece[] Save() => Save(_needsSummary ? _reducer.Save() : null);

    public (byte[] Outcome, Piece[] Pieces) Finish()
    {
        var outcome = _reducer.Save();
        return (outcome, Save(_needsSummary || _pieces.Count == 0 ? outcome : null));
    }

    private Piece[] Save(byte[]? summary)
    {
        if (summary is not null)
        {
            _pieces.Clear();
            _pieces.Add(new Piece([summary]));
            (_summaryBytes, _bytes, _needsSummary) = (summary.Length, summary.Length, false);
        }
        else if (_unsaved.Count > 0)
        {
            _pieces.Add(new Piece([.. _unsaved]));
        }

        _unsaved.Clear();
        return [.. _pieces];
    }
}
