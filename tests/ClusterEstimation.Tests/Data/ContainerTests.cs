using System.IO.Compression;
using System.Text;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Data;

/// <summary>Encodings, line endings, gzip, zip and workbooks.</summary>
public class ContainerTests
{
    private const string Text = "année;Maïs €\n2001;1,5\n2002;2,25\n";

    [Fact]
    public void Every_encoding_and_line_ending_reads_alike_packed_or_not()
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, TextEncodings.Windows];
        var files =
            from encoding in encodings
            from mark in new[] { encoding.GetPreamble(), [] }
            from ending in new[] { "\n", "\r\n", "\r" }
            let plain = (byte[])[.. mark, .. encoding.GetBytes(Text.Replace("\n", ending))]
            from bytes in new[] { plain, Files.Gzip(file => file.Write(plain)) }
            select bytes;
        Assert.All(files, bytes => Assert.Equal("2001=1.5 2002=2.25", Files.Read(bytes, "column: maïs €").Shown()));
    }

    [Theory]
    [InlineData("\r")]
    [InlineData("\r\n")]
    public void Lines_are_counted_as_an_editor_does(string ending) => Assert.Contains("line 4: 'x'", Files.Refusal("t,y|1,1||2,x".Replace("|", ending)));

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_not_a_shorter_series()
    {
        var whole = Files.Gzip(file => file.Write(Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(1, 5000)))));
        Assert.Contains("was cut short", Files.Refusal(whole[..(whole.Length / 2)]));
    }

    [Theory]
    [InlineData("workbook.xlsx")]
    [InlineData("workbook.xls")]
    public void A_workbook_gives_its_date_cells_and_stored_numbers(string name)
    {
        var bytes = File.ReadAllBytes(Fixture.Path(name));
        var maize = Files.Read(bytes, "column: maïs");
        Assert.Equal("1999-10=1.234 1999-11=2000 1999-12=0.3 2000-01=4.5", maize.Shown());
        Assert.Equal("standard input, sheet 'Monthly'", maize.Path);
        Assert.Equal("1999-10=1.5 1999-11=2.25 1999-12=3", Files.Read(bytes, "sheet: 2, column: Text").Shown());
        Assert.Contains("Percentages were read as the workbook stores them: 5.2% is 0.052.", Files.Read(bytes, "sheet: monthly, column: Rate").Notes);
        Assert.Equal("1990=7 1991=8", Files.Read(bytes, "sheet: Old").Shown());
        Assert.Contains("has no sheet 'Montly'. Did you mean 'Monthly'?", Files.Refusal(bytes, "sheet: Montly"));
        Assert.Contains("sheet 'Monthly', row 6: 'Rate' is missing inside", Files.Refusal(bytes, "column: Rate, missing: [0.05]"));
        Assert.Contains("the workbook is damaged", Files.Refusal(bytes[..(bytes.Length / 3)]));
    }

    [Theory]
    [InlineData("date1904='true'", 14, "2004-01=1 2004-02=2 2004-03=3")]
    [InlineData("date1904='1'", 14, "2004-01=1 2004-02=2 2004-03=3")]
    [InlineData("date1904='false'", 14, "2000-01=1 2000-02=2 2000-03=3")]
    [InlineData("", 31, "2000-01=1 2000-02=2 2000-03=3")]
    [InlineData("", 55, "2000-01=1 2000-02=2 2000-03=3")]
    [InlineData("", 57, "2000-01=1 2000-02=2 2000-03=3")]
    public void Date_cells_follow_the_workbooks_epoch_in_any_built_in_format(string epoch, int format, string expected)
    {
        var files = from folder in new[] { "xl/", "", "book/" }
                    from root in new[] { "", "/" }
                    select Workbook(folder, root, epoch, format);
        Assert.All(files, bytes => Assert.Equal(expected, Files.Read(bytes).Shown()));
    }

    [Fact]
    public void A_zip_file_gives_its_one_table()
    {
        var (table, about) = (Encoding.UTF8.GetBytes(Text), "Source: none"u8.ToArray());
        var download = Files.Zip(("Metadata_Country.csv", about), ("data/API.csv", table), ("__MACOSX/._API.csv", about));
        Assert.Equal("2001=1.5 2002=2.25", Files.Read(download).Shown());
        Assert.Equal("standard input, file 'data/API.csv'", Files.Read(download).Path);

        var workbook = Files.Zip(("book.xlsx", File.ReadAllBytes(Fixture.Path("workbook.xlsx"))));
        Assert.Equal("1990=7 1991=8", Files.Read(workbook, "sheet: Old").Shown());
    }

    [Fact]
    public void A_zip_file_of_several_tables_needs_one_named()
    {
        var bytes = Files.Zip(("a.csv", "t,y\n1,5"u8.ToArray()), ("b.csv", "t,y\n1,6"u8.ToArray()));
        Assert.Contains("say which file in standard input to read. The files are 'a.csv', 'b.csv'.", Files.Refusal(bytes));
        Assert.Equal("1=6", Files.Read(bytes, "sheet: b.csv").Shown());
        Assert.Contains("an archive inside another", Files.Refusal(Files.Zip(("inner.zip", Files.Zip(("x.zip", bytes))))));
    }

    [Fact]
    public void A_changed_digit_in_a_zip_file_is_found()
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        using (var member = zip.CreateEntry("a.csv", CompressionLevel.NoCompression).Open())
            member.Write("t,y\n1,555"u8);
        var bytes = packed.ToArray();
        bytes[bytes.AsSpan().IndexOf("555"u8)] = (byte)'6';
        Assert.Contains("damaged", Files.Refusal(bytes));
    }

    /// <summary>Three date cells: the 15th of January, February and March 2000, if days count from 1900.</summary>
    private static byte[] Workbook(string folder, string root, string epoch, int format)
    {
        const string main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string List(params (string Kind, string Target)[] parts) =>
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + string.Concat(parts.Select(part =>
                $"<Relationship Id='{part.Kind}' Type='{links}/{part.Kind}' Target='{part.Target}'/>"))
            + "</Relationships>";
        static string Name(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        int[] days = [36540, 36571, 36600];
        var rows = days.Select((day, i) => $"<row><c s='1'><v>{day}</v></c><c><v>{i + 1}</v></c></row>");
        (string Name, string Xml)[] parts =
        [
            ("_rels/.rels", List(("officeDocument", $"{root}{folder}workbook.xml"))),
            ($"{folder}_rels/workbook.xml.rels", List(("worksheet", "sheet1.xml"), ("styles", "styles.xml"))),
            ($"{folder}workbook.xml", $"<workbook {main} xmlns:r='{links}'><workbookPr {epoch}/>"
                + "<sheets><sheet name='A' sheetId='1' r:id='worksheet'/></sheets></workbook>"),
            ($"{folder}styles.xml",
                $"<styleSheet {main}><cellXfs><xf numFmtId='0'/><xf numFmtId='{format}'/></cellXfs></styleSheet>"),
            ($"{folder}sheet1.xml",
                $"<worksheet {main}><sheetData><row>{Name("d")}{Name("y")}</row>{string.Concat(rows)}</sheetData></worksheet>"),
        ];
        return Files.Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))]);
    }
}
