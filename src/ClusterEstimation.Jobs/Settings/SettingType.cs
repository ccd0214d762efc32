using System.Reflection;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>Turns the data block under a key into numbers: from a file on the client, from the package on a node.</summary>
internal delegate Series SeriesResolver(Node block, string key);

/// <summary>How one kind of setting is read, checked, written and described. Problems are thrown as <see cref="SettingException"/>.</summary>
internal abstract class SettingType
{
    /// <summary>What a value must be, such as "a number above 0".</summary>
    public abstract string Expected { get; }

    public static SettingType For(Type type, SettingAttribute setting)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(double) || type == typeof(int) || type == typeof(long))
            return new NumberType(type, setting);
        if (type == typeof(bool))
            return new ChoiceType([("true", true), ("false", false)]);
        if (type.IsEnum)
            return ChoiceType.Of(type);
        if (type == typeof(string))
            return new TextType();
        if (type == typeof(Grid))
            return new GridType(new NumberType(typeof(double), setting));
        if (type == typeof(Series))
            return new SeriesType();
        if (type == typeof(IReadOnlyDictionary<string, Series>))
            return new NamedColumnsType();
        if (type.GetCustomAttribute<ReadByAttribute>() is { } own)
            return (SettingType)Activator.CreateInstance(own.SettingType)!;

        var (generic, arguments) = (type.IsGenericType ? type.GetGenericTypeDefinition() : null, type.GenericTypeArguments);
        if (generic == typeof(IReadOnlyList<>))
            return new ListType(arguments[0], For(arguments[0], setting));
        if (generic == typeof(IReadOnlyDictionary<,>))
            return Generic(typeof(MapType<>), [arguments[1]], For(arguments[1], setting));
        if (generic == typeof(WordOr<,>))
            return Generic(typeof(WordOrType<,>), arguments, For(arguments[1], setting));
        if (type.IsSubclassOf(typeof(PanelColumns)))
            return new PanelColumnsType(RecordType.Of(type));
        return type.IsSubclassOf(typeof(DataColumns)) ? new SeriesColumnsType(RecordType.Of(type)) : RecordType.Of(type);
    }

    /// <param name="node">What the user wrote.</param>
    /// <param name="key">The full key, for messages.</param>
    /// <param name="defaultValue">What a block takes the keys that it leaves out from.</param>
    /// <param name="resolveSeries">Supplies data.</param>
    public abstract object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries);

    /// <summary>Checks bounds. It is apart from reading because settings built in C# are never read.</summary>
    public virtual void Check(object value, string key)
    {
    }

    public abstract JsonNode Write(object value, string key, IDictionary<string, Series>? data);

    public abstract JsonObject Schema();

    protected SettingException Unexpected(Node node, string key, string hint = "") => new(key, $"expected {Expected}, not {node.Shown}.{hint}");

    private static SettingType Generic(Type definition, Type[] arguments, SettingType inner) =>
        (SettingType)Activator.CreateInstance(definition.MakeGenericType(arguments), inner)!;
}

/// <summary>Names the <see cref="Settings.SettingType"/> of a class that has a syntax of its own.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ReadByAttribute(Type settingType) : Attribute
{
    public Type SettingType => settingType;
}
