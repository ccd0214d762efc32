using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace ClusterEstimation.Cluster.Network;

/// <summary>
/// One connection between two nodes. A frame is its length, in four little-endian bytes, and then its bytes.
/// </summary>
internal sealed class FramedConnection : AssociationHandle
{
    public const int MaxFrameBytes = 128_000;

    private const int LengthBytes = sizeof(int);
    private const int BufferBytes = 16 << 10;

    // Data are pulled a few chunks at a time, so only a peer that has stopped reading leaves this much unsent.
    private const int MaxUnsentBytes = 64 << 20;

    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(1);

    private readonly Stream _stream;
    private readonly Channel<ByteString> _unsent = Channel.CreateUnbounded<ByteString>(new() { SingleReader = true });
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _unsentBytes;

    public FramedConnection(Address local, Address remote, Stream stream)
        : base(local, remote)
    {
        _stream = stream;
        Closed = RunAsync();
    }

    public Task Closed { get; }

    /// <summary>
    /// Queues a frame. Akka would keep and repeat one that was refused, so a lost connection drops it instead.
    /// </summary>
    public override bool Write(ByteString payload)
    {
        if (Interlocked.Add(ref _unsentBytes, payload.Length) > MaxUnsentBytes)
            Close();
        _unsent.Writer.TryWrite(payload);
        return true;
    }

    [Obsolete("Akka marks it so, and still calls it.")]
    public override void Disassociate() => Close();

    /// <summary>Sends what is queued, and closes.</summary>
    public void Close()
    {
        _unsent.Writer.TryComplete();
        _closing.TrySetResult();
    }

    private async Task RunAsync()
    {
        var (sending, receiving) = (SendAsync(), ReceiveAsync());
        await Task.WhenAny(_closing.Task, sending, receiving);
        Close();

        // Closing a socket with unread bytes resets it, and the peer may then lose our last frames. So the peer goes
        // first.
        await receiving.WaitAsync(ClosingPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stream.DisposeAsync();
        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task SendAsync()
    {
        var output = PipeWriter.Create(_stream, new(minimumBufferSize: BufferBytes, leaveOpen: true));
        while (await _unsent.Reader.WaitToReadAsync())
        {
            while (output.UnflushedBytes < MaxFrameBytes && _unsent.Reader.TryRead(out var frame))
            {
                Append(output, frame.Span);
                Interlocked.Add(ref _unsentBytes, -frame.Length);
            }

            await output.FlushAsync();
        }

        await output.CompleteAsync();
    }

    private static void Append(PipeWriter output, ReadOnlySpan<byte> frame)
    {
        var room = output.GetSpan(LengthBytes + frame.Length);
        BinaryPrimitives.WriteInt32LittleEndian(room, frame.Length);
        frame.CopyTo(room[LengthBytes..]);
        output.Advance(LengthBytes + frame.Length);
    }

    private async Task ReceiveAsync()
    {
        var listener = await ReadHandlerSource.Task;
        var input = PipeReader.Create(_stream, new(bufferSize: BufferBytes, leaveOpen: true));
        try
        {
            for (var hasEnded = false; !hasEnded;)
            {
                var read = await input.ReadAsync();
                var unread = read.Buffer;
                while (TakeFrame(ref unread) is { } frame)
                    listener.Notify(new InboundPayload(frame));
                input.AdvanceTo(unread.Start, unread.End);
                hasEnded = read.IsCompleted;
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException or ObjectDisposedException)
        {
            // However a connection ends, Akka needs to know only that it has.
        }
        finally
        {
            listener.Notify(new Disassociated(DisassociateInfo.Unknown));
            await input.CompleteAsync();
        }
    }

    /// <summary>Null until a whole frame has arrived.</summary>
    private static ByteString? TakeFrame(ref ReadOnlySequence<byte> unread)
    {
        var reader = new SequenceReader<byte>(unread);
        if (!reader.TryReadLittleEndian(out int length))
            return null;
        if (length is < 0 or > MaxFrameBytes)
            throw new InvalidDataException("The frame is too long.");
        if (!reader.TryReadExact(length, out var frame))
            return null;

        unread = reader.UnreadSequence;
        return UnsafeByteOperations.UnsafeWrap(frame.ToArray());
    }
}
