namespace ClusterEstimation.Tests.Methods.Bubbles;

public class LagChoiceTests
{
    /// <summary>The lags and statistics are those of statsmodels' adfuller, with maxlag = 8.</summary>
    [Theory]
    [InlineData("south", "aic", 4, -2.41252911)]
    [InlineData("south", "bic", 3, -2.14131364)]
    [InlineData("east", "aic", 4, -2.30573647)]
    [InlineData("east", "bic", 2, -1.77497096)]
    [InlineData("west", "aic", 2, -1.00764983)]
    [InlineData("west", "bic", 0, -1.32776957)]
    public void The_chosen_lag_is_the_known_one(string column, string criterion, int lag, double adf)
    {
        var chosen = Written.Run(Job(column), $"lag_criterion={criterion}");
        Assert.Equal(lag, chosen.Value("lag"));
        Assert.Equal(adf, chosen.Value("adf"), 1e-7);
        Assert.Equal(Written.Run(Job(column), $"lags={lag}").Values, chosen.Values);
    }

    [Theory]
    [InlineData("max_lags: needs lag_criterion", "max_lags=2")]
    [InlineData("lags: lag_criterion chooses it", "lags=2", "lag_criterion=bic")]
    [InlineData("leave room for 18 lags", "max_lags=19", "lag_criterion=bic")]
    public void Contradictions_are_refused(string message, params string[] settings) =>
        Assert.Contains(message, Written.Refusal(Job("north"), settings));

    private static string Job(string column) => "{method: bubbles.gsadf, draws: 19, " +
        $"data: {{file: '{Repository.File("examples/simulated-regions.csv")}', column: {column}}}}}";
}
