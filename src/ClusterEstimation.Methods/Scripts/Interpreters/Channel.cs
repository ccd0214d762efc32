using System.Net.Sockets;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Why an interpreter must be replaced.</summary>
internal enum Mishap
{
    Crash,
    Hang,
    OutOfMemory,
}

internal sealed class MishapException(Mishap mishap) : Exception($"The interpreter was lost: {mishap}.")
{
    public Mishap Mishap => mishap;
}

/// <summary>A connection to a driver. It is no standard stream, so nothing that a script prints or reads can touch it.</summary>
internal sealed class Channel(Socket socket) : IDisposable
{
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    private const int LongestReply = 64 << 20;

    /// <summary>A request of these settings and of more fields, which write their own values.</summary>
    public static byte[] Request(JsonObject settings, params (string Name, Action<BinaryWriter> Write)[] more)
    {
        var request = Bytes.Of(writer =>
        {
            writer.Write(0);
            writer.WriteHead(ScriptValues.Block, settings.Count + more.Length);
            foreach (var (name, value) in settings)
                writer.WriteName(name).WriteJson(value);
            foreach (var (name, write) in more)
                write(writer.WriteName(name));
        });
        BitConverter.TryWriteBytes(request, request.Length - sizeof(int));
        return request;
    }

    /// <param name="request">Null only to listen.</param>
    /// <param name="seconds">The longest wait for the reply.</param>
    /// <param name="cancellation">Stops the wait, after which the channel is of no use.</param>
    /// <exception cref="MishapException">No reply came.</exception>
    public Reply Ask(byte[]? request, double seconds, CancellationToken cancellation)
    {
        // Waits are counted, not timed, so that a laptop's sleep is no hang.
        var ticksLeft = seconds / Tick.TotalSeconds;
        void Await(SelectMode mode)
        {
            while (!socket.Poll(Tick, mode))
            {
                cancellation.ThrowIfCancellationRequested();
                if (ticksLeft-- <= 0)
                    throw new MishapException(Mishap.Hang);
            }
        }

        byte[] Receive(int size)
        {
            var bytes = new byte[size is >= 0 and <= LongestReply ? size : throw new InvalidDataException()];
            for (var done = 0; done < size;)
            {
                Await(SelectMode.SelectRead);
                done += socket.Receive(bytes.AsSpan(done)) is > 0 and var count ? count : throw new MishapException(Mishap.Crash);
            }

            return bytes;
        }

        try
        {
            for (var rest = request.AsSpan(); !rest.IsEmpty;)
            {
                Await(SelectMode.SelectWrite);
                rest = rest[socket.Send(rest[..Math.Min(rest.Length, 1 << 16)])..];
            }

            return new Reply(Receive(BitConverter.ToInt32(Receive(sizeof(int)))));
        }
        catch (Exception error) when (error is SocketException or InvalidDataException or ObjectDisposedException)
        {
            throw new MishapException(Mishap.Crash);
        }
    }

    public void Dispose() => socket.Dispose();
}
