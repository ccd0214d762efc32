using ClusterEstimation.SystemTests.Deploy;

namespace ClusterEstimation.SystemTests.Scripts;

/// <summary>Each package is built, installed outside the checkout, and given the README's snippet and its own tests.</summary>
[Collection(nameof(UsesImage))]
public sealed class ClientPackageTests(Built built)
{
    [Fact]
    public async Task The_wheel_runs_the_snippet_and_passes_its_tests()
    {
        var shown = await RunAsync("python", """
            "$CLEST_PYTHON" -m build --wheel --no-isolation --outdir dist package >/dev/null
            mv package/tests tests && rm -r package
            "$CLEST_PYTHON" -m venv --system-site-packages --without-pip venv
            unset CLEST_PYTHON
            venv/bin/python -m pip install --quiet --no-index --no-deps dist/*.whl
            test -e venv/lib/*/site-packages/clest/py.typed
            venv/bin/python snippet
            venv/bin/python -m pytest -q -rs tests
            """);
        Assert.Contains("coverage", shown);
        Assert.Matches(@"\n\d+ passed in ", shown);
    }

    [Fact]
    public async Task The_R_package_passes_its_check_and_runs_the_snippet()
    {
        var shown = await RunAsync("r", """
            export PATH=$(dirname "$CLEST_RSCRIPT"):$PATH R_LIBS=$PWD/library
            R CMD build package >/dev/null && rm -r package

            # The check would otherwise ask CRAN and Bioconductor for their lists of packages.
            mkdir -p library none/src/contrib && touch none/src/contrib/PACKAGES
            echo "options(repos = sapply(c('CRAN', 'BioCsoft', 'BioCann', 'BioCexp'), function(name) 'file://$PWD/none'))" >profile
            R_PROFILE_USER=$PWD/profile R CMD check --no-manual clest_*.tar.gz
            cat clest.Rcheck/tests/testthat.Rout
            R CMD INSTALL --library=library clest_*.tar.gz
            Rscript snippet
            """);
        Assert.Contains("Status: OK", shown);
        Assert.Contains("FAIL 0 | WARN 0 | SKIP 0", shown);
        Assert.Contains("coverage", shown);
    }

    private async Task<string> RunAsync(string language, string commands)
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Variables["CLEST_ALLOW_SCRIPTS"] = "1";
        using var cluster = await ProcessCluster.StartAsync(
            new() { Program = await built.ClestAsync(), Workers = 1, Tls = true, Variables = desk.Variables });
        desk.Variables["CLEST_CLUSTER"] = cluster.Urls[0];
        desk.Variables["CLEST_TLS_CA"] = cluster.Scratch["secrets/ca.crt"];
        desk.Variables["CLEST_TOKEN_FILE"] = cluster.Scratch["secrets/token"];

        var readme = File.ReadAllText(Repository.File("README.md")).ReplaceLineEndings("\n");
        desk.Folder.Write("snippet", readme.Split($"```{language}\n")[1].Split("```")[0]);
        return (await desk.ShellAsync($"set -e\ncp -R '{Repository.File($"clients/{language}")}' package\n{commands}")).Succeeded().Output;
    }
}
