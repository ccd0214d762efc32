using System.Globalization;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Harness;

/// <summary>Fits of made-up data, which go through a file and a job's text as a user's do.</summary>
public static class Samples
{
    /// <param name="job">The job's text, in which <c>DATA</c> stands for the file.</param>
    /// <param name="columns">The file's columns, beside one named t that counts the rows from 1.</param>
    public static Result Fit(string job, params (string Name, double[] Values)[] columns)
    {
        var table = new Table("data", ["t", .. columns.Select(column => column.Name)]);
        for (var row = 0; row < columns[0].Values.Length; row++)
            table.Add([row + 1, .. columns.Select(column => (Datum)column.Values[row])]);
        return Fit(job, new Dictionary<string, Table> { ["DATA"] = table });
    }

    /// <param name="job">The job's text.</param>
    /// <param name="files">For each word that stands for a file in it, that file's contents.</param>
    public static Result Fit(string job, IReadOnlyDictionary<string, Table> files)
    {
        static string Cell(Datum datum) => datum.Number?.ToString("R", CultureInfo.InvariantCulture) ?? $"{datum}";
        using var scratch = new Scratch();
        foreach (var (word, table) in files)
        {
            var lines = table.Rows().Select(row => string.Join(',', row.Select(Cell)));
            var text = string.Join('\n', lines.Prepend(string.Join(',', table.Columns)));
            job = job.Replace(word, $"'{scratch.Write($"{word.ToLowerInvariant()}.csv", text)}'", StringComparison.Ordinal);
        }

        return Run(job);
    }

    /// <summary>Runs a job that needs no data, such as a simulation, on the calling thread.</summary>
    public static Result Run(string job) =>
        SeriesReader.Parse(job, "job.yaml", [], BuiltInMethods.Catalogue).Job.RunInline();

    public static double[] Values(this Table table, string column) =>
        [.. table.Column(column).Select(datum => datum.Number ?? double.NaN)];

    public static double[] Times(this double[] values, double factor) => Array.ConvertAll(values, x => factor * x);

    /// <summary>A copy with one column in other units.</summary>
    public static Table Times(this Table table, string column, double factor)
    {
        var (scaled, at) = (new Table(table.Name, table.Columns), table.IndexOf(column));
        foreach (var row in table.Rows())
            scaled.Add([.. row[..at], factor * row[at].Number!.Value, .. row[(at + 1)..]]);
        return scaled;
    }

    /// <summary>A number in a parameter's row of the table <c>estimates</c>; NaN where there is none.</summary>
    public static double Estimate(this Result fit, string parameter, string column = "estimate") =>
        fit.Table("estimates").Where(new Dictionary<string, string> { ["parameter"] = parameter }).Values(column)[0];

    public static bool Warns(this Result fit, params string[] codes) =>
        fit.Warnings.Any(warning => codes.Contains(warning.Code));
}
