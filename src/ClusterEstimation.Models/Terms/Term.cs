namespace ClusterEstimation.Models.Terms;

/// <summary>What a term is: first the kinds of leaf, then the methods of <see cref="Operations{TLane}"/>.</summary>
internal enum Op
{
    Number,

    /// <summary>The free parameter numbered A.</summary>
    Parameter,

    /// <summary>Number A of the solver's solution.</summary>
    Solved,

    /// <summary>Number A of the solution of the implicit part numbered B.</summary>
    Implicit,

    /// <summary>The trial value of the root that is the implicit part numbered A.</summary>
    Unknown,

    /// <summary>The statistic numbered A of a whole sample, which a method defines.</summary>
    Statistic,

    /// <summary>The data mean numbered A.</summary>
    Mean,

    /// <summary>Column A of the shocks.</summary>
    Shock,

    /// <summary>In an equation, variable A at a shift of B steps. Elsewhere, at a shift of B observations.</summary>
    Variable,

    Negate,
    Abs,
    Sqrt,
    Exp,
    Log,
    Tanh,
    NormalCdf,
    NormalQuantile,
    Floor,

    /// <summary>This, <see cref="Inverse"/> and <see cref="Step"/> stand only in derivatives.</summary>
    Sign,
    Inverse,
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,

    /// <summary>How compiled code takes <see cref="Max"/> where B is a number.</summary>
    AtLeast,
    Step,
    Less,
    LessOrEqual,
    Equal,

    /// <summary>The draw with shape B that the uniform A stands for.</summary>
    Gamma,

    /// <summary>The draw with mean B that the uniform A stands for.</summary>
    Poisson,
    If,

    /// <summary>A^B, given C = exp(B log A).</summary>
    Power,
}

/// <summary>A leaf, or an operation on the earlier terms A, B and C of its <see cref="Graph"/>.</summary>
/// <remarks>A number is held as bits, so that 0 and −0 are different terms.</remarks>
internal readonly record struct Term(Op Op, int A = 0, int B = 0, int C = 0, long Bits = 0)
{
    public double Number => BitConverter.Int64BitsToDouble(Bits);

    public int Arity => Op switch { < Op.Negate => 0, < Op.Add => 1, < Op.If => 2, _ => 3 };

    public int[] Operands => new[] { A, B, C }[..Arity];

    public bool IsJump => Op is Op.Floor or (>= Op.Less and <= Op.If);

    /// <summary>Whether its result takes many cycles to arrive.</summary>
    public bool IsLong => Op is Op.Exp or Op.Log or Op.Sqrt or Op.Inverse;
}
