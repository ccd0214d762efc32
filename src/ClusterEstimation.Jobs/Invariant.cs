using System.Globalization;

namespace ClusterEstimation.Jobs;

/// <summary>Keeps a caller's locale from changing how numbers are written into findings and labels.</summary>
internal static class Invariant
{
    public static T Run<T>(Func<T> work)
    {
        (var callers, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, CultureInfo.InvariantCulture);
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }
}
