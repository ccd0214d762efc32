using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using ClusterEstimation.Cluster;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Commands.Output;

/// <summary>The contents of <c>run.json</c>: all about a run that may differ while its result does not.</summary>
/// <param name="File">The job file, where this process read it.</param>
/// <param name="Threads">The compute threads of a local run.</param>
/// <param name="Cluster">The front door of a cluster's run.</param>
internal sealed record RunRecord(JobFile? File, int? Threads = null, Uri? Cluster = null)
{
    public void Write(Stream file, JobStatus status)
    {
        using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("format", 1);
        json.WriteString("id", status.Id);
        json.WriteString("name", status.Name);
        json.WriteString("version", typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion);
        json.WriteString("fingerprint", status.Fingerprint);
        json.WriteString("runtime", $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}");
        json.WriteString("host", Environment.MachineName);
        json.WriteString("cluster", Cluster?.AbsoluteUri);
        if (Threads is { } threads)
        {
            json.WriteNumber("threads", threads);
            json.WriteNumber("vector_bits", LaneWidth.Bits);
        }

        json.WriteNumber("priority", status.Priority);
        json.WriteString("submitted_at", status.SubmittedAt);
        json.WriteString("ended_at", status.EndedAt!.Value);
        json.WriteNumber("seconds", Math.Round((status.EndedAt.Value - status.SubmittedAt).TotalSeconds, 3));
        json.WriteNumber("compute_seconds", Math.Round(status.ComputeSeconds, 3));
        json.WriteNumber("workers", status.Workers);
        json.WriteNumber("units", status.Units);
        json.WriteNumber("retries", status.Retries);
        json.WriteNumber("lost_seconds", Math.Round(status.LostSeconds, 3));
        json.WriteString("resumption", status.Resumption);
        json.WriteString("reuse", status.Reuse);
        json.WriteString("job_file", File is null or { IsBuiltIn: true } ? null : Path.GetFullPath(File.Path));
        json.WriteStartArray("data");
        foreach (var reading in File?.Data ?? [])
            WriteReading(json, reading);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteReading(Utf8JsonWriter json, SeriesReading reading)
    {
        json.WriteStartObject();
        json.WriteString("file", reading.File == SeriesSource.StandardInput ? reading.File : Path.GetFullPath(reading.File));
        json.WriteString("series", reading.Series.Name);
        json.WriteStartArray("notes");
        foreach (var note in reading.Notes)
            json.WriteStringValue(note);
        json.WriteEndArray();
        json.WriteEndObject();
    }
}
