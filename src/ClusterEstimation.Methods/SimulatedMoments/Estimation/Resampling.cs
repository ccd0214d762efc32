using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>One draw of the block bootstrap of Hall and Horowitz (1996), on the rows of the data's moments.</summary>
/// <param name="Order">The row that stands in each place.</param>
/// <param name="Added">For each row and moment, what makes the model true in the population that is drawn from.</param>
internal sealed record Resampling(int[] Order, double[] Added)
{
    /// <summary>Blocks run on from the last row to the first, so that every row is as likely.</summary>
    public static int[] DrawOrder(int rows, int blockLength, RandomStream stream)
    {
        var starts = new double[(rows / blockLength) + 1];
        stream.FillUniform(starts);
        int RowAt(int t) => ((int)(starts[t / blockLength] * rows) + (t % blockLength)) % rows;
        return [.. Enumerable.Range(0, rows).Select(RowAt)];
    }

    public double[] Apply(double[] rows)
    {
        var (width, drawn) = (rows.Length / Order.Length, new double[rows.Length]);
        for (var t = 0; t < Order.Length; t++)
        {
            for (var j = 0; j < width; j++)
                drawn[(t * width) + j] = rows[(Order[t] * width) + j] + Added[(Order[t] * width) + j];
        }

        return drawn;
    }
}
