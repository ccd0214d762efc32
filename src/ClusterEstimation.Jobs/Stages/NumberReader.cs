namespace ClusterEstimation.Jobs.Stages;

/// <summary>Reads a stage's numbers back in the order in which a record wrote itself.</summary>
/// <remarks>
/// Checkpoints hold those numbers, so a record that changes its order needs a new version of its family.
/// </remarks>
internal ref struct NumberReader(ReadOnlySpan<double> numbers)
{
    private ReadOnlySpan<double> _left = numbers;

    public readonly bool IsAtEnd => _left.IsEmpty;

    public double Number()
    {
        var number = _left[0];
        _left = _left[1..];
        return number;
    }

    public int Integer() => (int)Number();

    /// <summary>Written as 1 or 0.</summary>
    public bool Flag() => Number() != 0;

    public double[] Numbers(int count)
    {
        var taken = _left[..count];
        _left = _left[count..];
        return taken.ToArray();
    }
}
