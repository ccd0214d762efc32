using ClusterEstimation.Numerics.Lanes;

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
        _ => Interpreter.Apply(op, Lane128.Of(a), Lane128.Of(b), Lane128.Of(c))[0],
    };
}
