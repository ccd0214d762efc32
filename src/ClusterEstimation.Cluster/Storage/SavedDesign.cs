using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>
/// A design that is under way. Merging a stage's pieces in order gives its outcome, or its state so far.
/// </summary>
/// <param name="Number">Its place in its job.</param>
/// <param name="IsModel">Whether this is only its first stage, which other designs share.</param>
/// <param name="Finished">The pieces of each stage that it has behind it.</param>
/// <param name="Current">Those of the stage that it is in.</param>
/// <param name="Done">The blocks in those.</param>
/// <param name="Seconds">What it took so far.</param>
internal sealed record SavedDesign(
    int Number, bool IsModel, Piece[][] Finished, Piece[] Current, long Done, double Seconds)
{
    public IEnumerable<Piece> Pieces => Finished.SelectMany(stage => stage).Concat(Current);

    public static List<SavedDesign> ReadAll(BinaryReader reader)
    {
        Piece[] ReadPieces() =>
            [.. reader.ReadList(() => new Piece(new Guid(reader.ReadBytes(16)), reader.ReadInt32()))];
        return reader.ReadList(() => new SavedDesign(
            reader.ReadInt32(), reader.ReadBoolean(), [.. reader.ReadList(ReadPieces)], ReadPieces(),
                reader.ReadInt64(), reader.ReadDouble()));
    }

    public void Write(BinaryWriter writer)
    {
        void WritePieces(Piece[] pieces) => writer.WriteList(pieces, piece =>
        {
            writer.Write(piece.Id.ToByteArray());
            writer.Write(piece.Slot!.Value);
        });
        writer.Write(Number);
        writer.Write(IsModel);
        writer.WriteList(Finished, WritePieces);
        WritePieces(Current);
        writer.Write(Done);
        writer.Write(Seconds);
    }
}

/// <summary>Consecutive partial results. Slots are reused, so a piece is known by an id of its own.</summary>
internal sealed class Piece
{
    public Piece(byte[][] partials) => (Id, Unsaved) = (Guid.NewGuid(), partials);

    public Piece(Guid id, int slot) => (Id, Slot) = (id, slot);

    public Guid Id { get; }

    /// <summary>Null until a checkpoint has it.</summary>
    public int? Slot { get; private set; }

    /// <summary>Its partial results, until then.</summary>
    public byte[][]? Unsaved { get; private set; }

    public long UnsavedBytes => Unsaved?.Sum(partial => 4L + partial.Length) ?? 0;

    public static Dictionary<Guid, List<byte[]>> ReadSlot(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        return reader.ReadList(() => (new Guid(reader.ReadBytes(16)), reader.ReadList(reader.ReadBlock)))
            .ToDictionary();
    }

    /// <summary>Moves the partial results of some pieces into a slot's value.</summary>
    public static StoredValue FillSlot(int slot, List<Piece> pieces)
    {
        var contents = pieces.ConvertAll(piece => (piece.Id, Partials: piece.Unsaved!));
        var size = sizeof(int) + pieces.Sum(piece => 20 + piece.UnsavedBytes);
        pieces.ForEach(piece => (piece.Slot, piece.Unsaved) = (slot, null));
        return new(ValueNames.Pieces(slot), size, writer => writer.WriteList(contents, piece =>
        {
            writer.Write(piece.Id.ToByteArray());
            writer.WriteList(piece.Partials, partial => writer.WriteBlock(partial));
        }));
    }
}
