using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace ClusterEstimation.Tests.Data;

/// <summary>Input past a limit is refused by the real command, whose heap is capped far below what reading it would take.</summary>
public sealed class LimitTests : IDisposable
{
    private const string Fit = "method: storage.fit\ndata: {file: data}\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_file_that_is_too_large()
    {
        using (var sparse = File.Create(_scratch["data"]))
            sparse.SetLength((2L << 30) + 1);
        await AssertRefusedAsync(Fit, "a data file may hold at most 2 GiB");
    }

    [Theory]
    [InlineData("1\n", 64, "may have at most 16,000,000 lines")]
    [InlineData("1,", 400, "line 1: a row is longer than 1,048,576 characters")]
    [InlineData("\"1\n\",", 40, "a row is longer than 1,048,576 characters")]
    [InlineData("1", 2049, "may hold at most 2 GiB, unpacked")]
    public async Task A_small_gzip_file_that_unpacks_to_too_much(string piece, int mebibytes, string expected)
    {
        var member = Files.Gzip(file => file.Write(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(piece, (1 << 20) / piece.Length)))));
        File.WriteAllBytes(_scratch["data"], [.. Enumerable.Repeat(member, mebibytes).SelectMany(bytes => bytes)]);
        await AssertRefusedAsync(Fit.Replace("}", ", separator: comma}"), expected);
    }

    [Theory]
    [InlineData("xl/worksheets/sheet2.xml", 257, "", "at most 256 MiB unpacked")]
    [InlineData("xl/sharedStrings.xml", 33, "", "32 MiB of text")]
    [InlineData("xl/worksheets/sheet2.xml", 0, "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>", "spans more than 50,000,000 cells")]
    [InlineData("xl/worksheets/sheet2.xml", 0, "<row r='2000000000'><c r='A2000000000'><v>1</v></c></row>", "spans more than 50,000,000 cells")]
    public async Task A_small_workbook_that_expands_too_far(string part, int mebibytes, string rows, string expected)
    {
        File.Copy(Fixture.Path("workbook.xlsx"), _scratch["data"]);
        using (var zip = ZipFile.Open(_scratch["data"], ZipArchiveMode.Update))
        {
            zip.GetEntry(part)?.Delete();
            using var xml = new StreamWriter(zip.CreateEntry(part, CompressionLevel.Fastest).Open());
            xml.Write($"<worksheet xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'><sheetData>{rows}</sheetData></worksheet>");
            Enumerable.Repeat(new string(' ', 1 << 20), mebibytes).ToList().ForEach(xml.Write);
        }

        await AssertRefusedAsync(Fit, expected);
    }

    [Fact]
    public async Task A_small_zip_file_that_unpacks_to_too_much()
    {
        // A member's unpacked size stands 24 bytes into its entry in the list of contents.
        var bytes = Files.Zip(("a.csv", new byte[1 << 20]));
        BinaryPrimitives.WriteUInt32LittleEndian(
            bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 3u << 30);
        await AssertDataRefusedAsync(bytes, "may hold at most 2 GiB, unpacked");

        var crowded = Enumerable.Range(0, 5000).Select(i => ($"{i}{new string('a', 1000)}", Array.Empty<byte>()));
        await AssertDataRefusedAsync(Files.Zip([.. crowded]), "list of contents may take at most 4 MiB");
    }

    [Theory]
    [InlineData("<N>", 0, 16_000_001, "at most 16,000,000 rows")]
    [InlineData("<N>", 0, 16_000_000, "damaged")]
    [InlineData("<K>", 0, 2_000_000_000, "32,767 columns")]
    [InlineData("GSO", 13, 33 << 20, "at most 32 MiB of value labels and long text")]
    [InlineData("GSO", 13, 2_000_000_000, "damaged")]
    public async Task A_Stata_file_that_declares_too_much(string tag, int offset, int number, string expected)
    {
        byte[] bytes = [.. File.ReadAllBytes(Fixture.Path("formats/pandas-119-little.dta")), .. new byte[34 << 20]];
        var place = bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(tag)) + tag.Length + offset;
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(place), number);
        await AssertDataRefusedAsync(bytes, expected);
    }

    [Theory]
    [InlineData("too-long.parquet", "at most 16,000,000 rows")]
    [InlineData("too-many-cells.parquet", "at most 250,000,000 cells")]
    public Task A_small_Parquet_file_that_expands_too_far(string name, string expected) =>
        AssertDataRefusedAsync(File.ReadAllBytes(Fixture.Path($"formats/{name}")), expected);

    [Fact]
    public async Task A_Parquet_footer_that_is_too_long_too_deep_or_claims_too_many_entries()
    {
        static byte[] With(byte[] footer) =>
            [.. "PAR1"u8, 0x15, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];
        await AssertDataRefusedAsync(With(new byte[17 << 20]), "at most 16 MiB of metadata");

        // In Thrift, 0x1C opens a structure, and 0x29 0xFC a list of them whose length follows.
        await AssertDataRefusedAsync(With([.. Enumerable.Repeat<byte>(0x1C, 1 << 20)]), "damaged");
        await AssertDataRefusedAsync(With([0x29, 0xFC, 0xFF, 0xFF, 0xFF, 0xFF, 0x07, 0, 0]), "damaged");
    }

    [Fact]
    public async Task Too_many_groups()
    {
        File.WriteAllLines(_scratch["data"], Enumerable.Range(0, 1_000_000).Select(id => $"g{id},1,1.5").Prepend("id,t,y"));
        await AssertRefusedAsync(Fit.Replace("}", ", by: id}"), "more than 10,000 groups");
    }

    [Fact]
    public async Task A_job_that_is_too_deep_too_aliased_or_too_large()
    {
        const string study = "method: storage.monte-carlo\n";
        await AssertRefusedAsync($"{study}truth: {new string('[', 400_000)}", "nested more than 32 deep");
        await AssertRefusedAsync(
            study + string.Concat(Enumerable.Range(0, 30).Select(i => $"k{i}: &a{i} [{(i == 0 ? "1, 1" : $"*a{i - 1}, *a{i - 1}")}]\n")), "1,000,000 values");
        await AssertRefusedAsync(study + new string('#', 1 << 20), "at most 1 MiB");
        await AssertRefusedAsync($"{study}quantiles: {{from: 0.1, to: 0.9, points: 2000000000}}", "at most 1000000");
        await AssertRefusedAsync(
            $"{study}vary: {{seed: {{from: 1, to: 200, points: 200}}, sample_size: {{from: 101, to: 300, points: 200}}}}", "10,000 designs");
        var data = $"data: {{file: '{Repository.File("examples/simulated-bubble.csv")}'}}";
        await AssertRefusedAsync($"method: bubbles.confidence-set\n{data}\nphi: {{points: 1000000}}\nlambda: {{points: 1000000}}", "cells");
    }

    private Task AssertDataRefusedAsync(byte[] bytes, string expected)
    {
        File.WriteAllBytes(_scratch["data"], bytes);
        return AssertRefusedAsync(Fit, expected);
    }

    private async Task AssertRefusedAsync(string job, string expected)
    {
        var cap = new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{256 << 20:X}" };
        var outcome = await Child.RunAsync([.. Child.Clest, "check", _scratch.Write("job.yaml", job)], cap);
        Assert.True(outcome.ExitCode == 2 && outcome.Error.Contains(expected, StringComparison.Ordinal), outcome.Error);
    }
}
