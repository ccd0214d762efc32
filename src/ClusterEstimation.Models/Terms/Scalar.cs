using System.Diagnostics;
using ClusterEstimation.Numerics.Lanes;
using One = ClusterEstimation.Models.Terms.Operations<ClusterEstimation.Numerics.Lanes.Lane128>;

namespace ClusterEstimation.Models.Terms;

/// <summary>The operations on single numbers, with the bits of the vector code.</summary>
internal static class Scalar
{
    /// <summary>An operation's value, given those of the terms before it.</summary>
    public static double Apply(Term term, double[] values) =>
        Apply(term.Op, values[term.A], values[term.B], values[term.C]);

    public static double Apply(Op op, double a, double b, double c) => op switch
    {
        Op.Negate => -a,
        Op.Abs => Math.Abs(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        _ => Apply(op, Lane128.Of(a), Lane128.Of(b), Lane128.Of(c))[0],
    };

    private static Lane128 Apply(Op op, Lane128 a, Lane128 b, Lane128 c) => op switch
    {
        Op.Exp => One.Exp(a),
        Op.Log => One.Log(a),
        Op.Power => One.Power(a, b, c),
        Op.Sign => One.Sign(a),
        Op.Inverse => One.Inverse(a),
        Op.Step => One.Step(a, b),
        Op.Min => One.Min(a, b),
        Op.Max => One.Max(a, b),
        Op.Less => One.Less(a, b),
        Op.LessOrEqual => One.LessOrEqual(a, b),
        Op.Equal => One.Equal(a, b),
        Op.If => One.If(a, b, c),
        _ => throw new UnreachableException($"{op} is not an operation."),
    };
}
