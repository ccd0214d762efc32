using System.Collections.Concurrent;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Compiling;

/// <summary>Runs a segment on at least one cell. It checks no bounds.</summary>
internal delegate void CompiledSegment<TLane>(ref TLane input, ref TLane output, ref TLane scratch, ref double uniform, int cells);

/// <summary>Turns segments into machine code, once a process. No text of the model reaches it: only operations and offsets.</summary>
internal static class Emitter<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int MostKept = 4096;
    private const byte CellsArgument = 5;

    private static readonly ConcurrentDictionary<string, Lazy<CompiledSegment<TLane>>> Known = new();

    public static CompiledSegment<TLane> Compile(Segment segment)
    {
        if (Known.Count >= MostKept)
            Known.Clear();
        return Known.GetOrAdd(segment.ToString(), _ => new(() => Emit(segment))).Value;
    }

    private static CompiledSegment<TLane> Emit(Segment segment)
    {
        // The unused first argument makes a closed delegate, which is called without shuffling the others.
        var lanes = typeof(TLane).MakeByRefType();
        var method = new DynamicMethod(
            "Segment", null, [typeof(object), lanes, lanes, lanes, typeof(double).MakeByRefType(), typeof(int)], typeof(Segment).Module, skipVisibility: true);
        var code = method.GetILGenerator();
        var results = segment.Instructions.Select(_ => code.DeclareLocal(typeof(TLane))).ToArray();
        var carried = Carried(segment);
        bool IsLoadedOnce(int index) => segment.Instructions[index].Load?.Area == Area.Uniform || carried.ContainsKey(index);
        foreach (var (index, instruction) in segment.Instructions.Index().Where(one => IsLoadedOnce(one.Index)))
            EmitResult(code, instruction, results, index);

        var next = code.DefineLabel();
        code.MarkLabel(next);
        foreach (var (index, instruction) in segment.Instructions.Index())
        {
            if (!IsLoadedOnce(index))
                EmitResult(code, instruction, results, index);
            foreach (var address in instruction.Stores)
            {
                EmitAddress(code, address);
                code.Emit(OpCodes.Ldloc, results[index]);
                code.Emit(OpCodes.Stobj, typeof(TLane));
            }
        }

        // All are read before any is written, since one lag may become the next.
        foreach (var (_, source) in carried)
            code.Emit(OpCodes.Ldloc, results[source]);
        foreach (var (load, _) in carried.Reverse())
            code.Emit(OpCodes.Stloc, results[load]);

        foreach (var (area, stride) in segment.Strides.Index().Where(one => one.Item > 0))
        {
            EmitAddress(code, new Address((Area)area, stride));
            code.Emit(OpCodes.Starg_S, (byte)(area + 1));
        }

        code.Emit(OpCodes.Ldarg_S, CellsArgument);
        code.Emit(OpCodes.Ldc_I4_1);
        code.Emit(OpCodes.Sub);
        code.Emit(OpCodes.Dup);
        code.Emit(OpCodes.Starg_S, CellsArgument);
        code.Emit(OpCodes.Brtrue, next);
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<CompiledSegment<TLane>>(new object());
    }

    /// <summary>
    /// The loads of what the cell before has just stored, each with the instruction that stored it. They stay in
    /// registers, since a recursion would otherwise wait for memory at every step.
    /// </summary>
    private static OrderedDictionary<int, int> Carried(Segment segment)
    {
        var (carried, stride) = (new OrderedDictionary<int, int>(), segment.Strides[(int)Area.Output]);
        var instructions = segment.Instructions.ToList();
        foreach (var (index, instruction) in instructions.Index())
        {
            if (instruction.Load is { Area: Area.Output } load
                && instructions.FindIndex(other => other.Stores.Contains(load with { Offset = load.Offset + stride })) is >= 0 and var source)
            {
                carried[index] = source;
            }
        }

        return carried;
    }

    private static void EmitResult(ILGenerator code, Instruction instruction, LocalBuilder[] results, int index)
    {
        void Call(string operation) => code.Emit(OpCodes.Call, typeof(Operations<TLane>).GetMethod(operation)!);
        switch (instruction.Load)
        {
            case { Area: Area.Uniform } number:
                EmitAddress(code, number);
                code.Emit(OpCodes.Ldind_R8);
                Call(nameof(Operations<>.Of));
                break;
            case { } address:
                EmitAddress(code, address);
                code.Emit(OpCodes.Ldobj, typeof(TLane));
                break;
            default:
                foreach (var operand in instruction.Operands)
                    code.Emit(OpCodes.Ldloc, results[operand]);
                Call(instruction.Op.ToString());
                break;
        }

        code.Emit(OpCodes.Stloc, results[index]);
    }

    private static void EmitAddress(ILGenerator code, Address address)
    {
        code.Emit(OpCodes.Ldarg_S, (byte)(address.Area + 1));
        code.Emit(OpCodes.Ldc_I4, checked(address.Offset * (address.Area == Area.Uniform ? sizeof(double) : Unsafe.SizeOf<TLane>())));
        code.Emit(OpCodes.Conv_I);
        code.Emit(OpCodes.Add);
    }
}
