using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods;
using ClusterEstimation.Methods.Storage;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Jobs;

/// <summary>What a program that references the packages meets.</summary>
public class OwnMethodTests
{
    [Fact]
    public void An_added_method_changes_a_nodes_fingerprint_but_not_that_of_the_built_in_methods()
    {
        var (stock, extended) = (Fingerprints.OfNode(BuiltInMethods.Catalogue.Methods), Fingerprints.OfNode(TestMethods.Catalogue.Methods));
        static bool Covers(string node, Method method) => Fingerprints.Agree(method, node, Fingerprints.Of(method));
        Assert.StartsWith(NumericsFingerprint.Current, stock);
        Assert.Matches($"^{Regex.Escape(stock)}\\+[0-9a-f]{{12}}$", extended);
        Assert.True(Covers(extended, new StorageStudy()) && Covers(extended, new LocationStudy()));
        Assert.False(Covers(stock, new LocationStudy()));
    }

    [Fact]
    public void A_name_cannot_be_taken_twice() =>
        Assert.Contains("'storage.fit'", Assert.Throws<ArgumentException>(() => BuiltInMethods.Catalogue.With(new StorageFit())).Message);

    [Fact]
    public void The_callers_locale_changes_no_finding_and_is_given_back()
    {
        var settings = new StorageFitSettings { Data = new Series(Fixture.Rows("storage-sample.csv").Select(row => Fixture.Number(row[^1]))) };
        var expected = new StorageFit().Run(settings).Findings;
        var commas = CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        Assert.Equal(expected, new StorageFit().Run(settings).Findings);
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }
}
