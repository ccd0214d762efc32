using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Where the p-value crosses the size between two cells, and the same place one Monte Carlo error further in and out.</summary>
internal sealed record EdgePoint(Cell At, Cell Inner, Cell Outer)
{
    /// <summary>Whether the cell inside would stay in the set with a p-value that is one error lower.</summary>
    public bool IsFirm { get; init; }
}

/// <summary>The edge of a set, between neighbouring cells of which one is in it.</summary>
/// <param name="Points">The crossings.</param>
/// <param name="Added">The cells that were tested in refining it.</param>
internal sealed record SetEdge(IReadOnlyList<EdgePoint> Points, IReadOnlyList<TestedCell> Added)
{
    /// <summary>Halves every gap that the edge passes through, round after round, with the same draws as the grid.</summary>
    /// <param name="settings">The rounds and the size.</param>
    /// <param name="neighbours">The grid's neighbouring cells.</param>
    /// <param name="test">Tests more cells.</param>
    public static Plan<SetEdge> Trace(
        BubbleConfidenceSetSettings settings, IEnumerable<(TestedCell, TestedCell)> neighbours, Func<Cell[], Plan<TestedCell[]>> test)
    {
        var (size, error) = (1 - settings.Level, settings.ErrorAtEdge);
        Plan<SetEdge> Refine(List<Gap> gaps, List<TestedCell> added, int rounds)
        {
            if (rounds == 0 || gaps.Count == 0)
                return Plan.Done(new SetEdge([.. gaps.Where(gap => gap.A.IsIn != gap.B.IsIn).Select(gap => gap.Cross(size, error))], added));
            return test([.. gaps.Select(gap => gap.A.Cell.Towards(gap.B.Cell, 0.5))]).Then(middles => Refine(
                [.. gaps.Zip(middles).SelectMany(pair => pair.First.Halves(pair.Second, error)).Where(gap => gap.HoldsEdge)], [.. added, .. middles],
                    rounds - 1));
        }

        return Refine(
            [.. neighbours.Select(pair => new Gap(pair.Item1, pair.Item2, pair.Item2.P - pair.Item1.P, Math.Max(pair.Item1.P, pair.Item2.P)))
                .Where(gap => gap.HoldsEdge)], [], settings.Refine);
    }

    /// <param name="A">One end.</param>
    /// <param name="B">The other.</param>
    /// <param name="Rise">About how much the p-value rises from A to B, without the simulation's noise.</param>
    /// <param name="HighestP">In this gap or the longer ones that it is part of.</param>
    private sealed record Gap(TestedCell A, TestedCell B, double Rise, double HighestP)
    {
        /// <summary>Between cells that are rejected in opposite tails lies a part of the set that the grid has missed.</summary>
        public bool HoldsEdge => A.IsIn != B.IsIn || (!A.IsIn && A.PUpper < A.PLower != B.PUpper < B.PLower && IsDecidedByRoot(A) && IsDecidedByRoot(B));

        /// <summary>Over a short gap the rise is mostly noise, so that of the longer one is kept.</summary>
        public Gap[] Halves(TestedCell middle, double error)
        {
            Gap Half(TestedCell a, TestedCell b) =>
                new(a, b, Math.Abs(b.P - a.P) >= 4 * error || Rise == 0 ? b.P - a.P : Rise / 2, Math.Max(HighestP, middle.P));
            return [Half(A, middle), Half(middle, B)];
        }

        public EdgePoint Cross(double size, double error)
        {
            var (share, reach) = (Math.Clamp((size - A.P) / (B.P - A.P), 0, 1), error / Math.Abs(Rise) * (B.IsIn ? 1 : -1));
            return new(A.Cell.Towards(B.Cell, share), A.Cell.Towards(B.Cell, share + reach),
                A.Cell.Towards(B.Cell, share - reach))
            { IsFirm = HighestP > size + error };
        }

        private static bool IsDecidedByRoot(TestedCell cell) => !(cell.PVariance < cell.PTwoSided);
    }
}
