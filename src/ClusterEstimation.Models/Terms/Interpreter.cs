using System.Diagnostics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Terms;

/// <summary>Applies operations one by one, where there are too few to be worth compiling.</summary>
internal static class Interpreter
{
    public static TLane Apply<TLane>(Op op, TLane a, TLane b, TLane c)
        where TLane : unmanaged, ILane<TLane> => op switch
        {
            Op.Negate => Operations<TLane>.Negate(a),
            Op.Abs => Operations<TLane>.Abs(a),
            Op.Sqrt => Operations<TLane>.Sqrt(a),
            Op.Exp => Operations<TLane>.Exp(a),
            Op.Log => Operations<TLane>.Log(a),
            Op.Tanh => Operations<TLane>.Tanh(a),
            Op.NormalCdf => Operations<TLane>.NormalCdf(a),
            Op.NormalQuantile => Operations<TLane>.NormalQuantile(a),
            Op.Floor => Operations<TLane>.Floor(a),
            Op.Sign => Operations<TLane>.Sign(a),
            Op.Inverse => Operations<TLane>.Inverse(a),
            Op.Add => Operations<TLane>.Add(a, b),
            Op.Subtract => Operations<TLane>.Subtract(a, b),
            Op.Multiply => Operations<TLane>.Multiply(a, b),
            Op.Divide => Operations<TLane>.Divide(a, b),
            Op.Min => Operations<TLane>.Min(a, b),
            Op.Max => Operations<TLane>.Max(a, b),
            Op.Step => Operations<TLane>.Step(a, b),
            Op.Less => Operations<TLane>.Less(a, b),
            Op.LessOrEqual => Operations<TLane>.LessOrEqual(a, b),
            Op.Equal => Operations<TLane>.Equal(a, b),
            Op.Gamma => Operations<TLane>.Gamma(a, b),
            Op.Poisson => Operations<TLane>.Poisson(a, b),
            Op.If => Operations<TLane>.If(a, b, c),
            Op.Power => Operations<TLane>.Power(a, b, c),
            _ => throw new UnreachableException($"{op} is not an operation."),
        };
}
