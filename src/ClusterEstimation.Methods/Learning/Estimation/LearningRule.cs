namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>How a cohort turns the series into a forecast, and which means are removed.</summary>
internal sealed record LearningRule(LawOfMotion Law, int Lag, int Horizon, GainRule Gain, Effects Effects)
{
    /// <summary>The series' first row only supplies a lag to the laws that need one.</summary>
    public int FirstRow => Law is LawOfMotion.Ar1 or LawOfMotion.Ylag ? 1 : 0;

    /// <summary>The gain up to and at birth.</summary>
    public double FirstGain => Gain == GainRule.Mn ? 0.5 : 1;

    /// <summary>The largest gain after that.</summary>
    public double Cap => Gain == GainRule.Uncapped ? double.PositiveInfinity : FirstGain;

    /// <summary>The weight of what was seen 0, 1, 2, … periods ago, back to birth, in the beliefs at an age.</summary>
    public double[] Weights(double gamma, int age)
    {
        var (weights, left) = (new double[age + 1], 1.0);
        for (var ago = 0; ago <= age; ago++)
            left -= weights[ago] = left * (ago == age ? FirstGain : Math.Min(Cap, gamma / (age - ago)));
        return weights;
    }
}
