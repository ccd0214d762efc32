using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>One key of a settings record.</summary>
internal sealed record Field(string Name, PropertyInfo Property, SettingAttribute Setting, SettingType Type, bool Required, object? Default)
{
    public JsonNode? DefaultAsJson => Default is null ? null : Type.Write(Default, Name, data: null);

    public bool IsAdded { get; } = Property.IsDefined(typeof(AddedAttribute));

    /// <summary>The keys of a block, with the defaults that they have under this one; null if this is no block.</summary>
    public IReadOnlyList<Field>? Inner => Type switch
    {
        SeriesType => SeriesType.Source.Fields,
        NamedColumnsType => NamedColumnsType.Fields,
        ColumnsType columns => columns.Fields,
        TableType => TableType.Fields,
        ListType { Item: RecordType record } when Default is null => record.Fields,
        RecordType record when Default is not null => [.. record.Fields.Select(inner => inner with { Default = inner.Property.GetValue(Default) })],
        RecordType record => record.Fields,
        _ => null,
    };
}

/// <summary>A block of keys, defined by a record's properties.</summary>
internal sealed class RecordType : SettingType
{
    private static readonly ConcurrentDictionary<Type, RecordType> Known = new();

    private readonly Type _type;

    private RecordType(Type type)
    {
        _type = type;
        var defaults = Activator.CreateInstance(type);
        Fields =
        [
            .. from property in type.GetProperties()
               let setting = property.GetCustomAttribute<SettingAttribute>()
               where setting is not null
               let required = property.IsDefined(typeof(RequiredMemberAttribute))
               orderby Ancestors(property.DeclaringType) descending, property.MetadataToken
               select new Field(
                   JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name), property, setting, For(property.PropertyType, setting),
                   required, required ? null : property.GetValue(defaults)),
        ];
    }

    public IReadOnlyList<Field> Fields { get; }

    public override string Expected => $"a block with the keys {string.Join(", ", Fields.Select(item => item.Name))}";

    public static RecordType Of(Type type) => Known.GetOrAdd(type, static type => new RecordType(type));

    /// <summary>The settings that <typeparamref name="T"/> declares, as JSON.</summary>
    public static string TextOf<T>(T settings)
        where T : class => Of(typeof(T)).Write(settings, key: "", data: null).ToJsonString();

    public static void RefuseUnknownKeys(MapNode block, string key, IReadOnlyCollection<string> known)
    {
        if (block.Entries.FirstOrDefault(entry => !known.Contains(entry.Key)) is not { } unknown)
            return;

        var advice = unknown is { Value: NullNode, Key: [>= '0' and <= '9', ..] }
            ? "A comma separates keys here; write numbers with a decimal point."
            : Wording.Suggest(unknown.Key, known, "keys");
        throw unknown.KeyPlace.Error($"unknown key {Wording.Quote(Join(key, unknown.Key))}. {advice}");
    }

    public object Create() => Activator.CreateInstance(_type)!;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var block = node as MapNode ?? throw Unexpected(node, key);
        RefuseUnknownKeys(block, key, [.. Fields.Select(field => field.Name)]);
        var record = Create();

        // Data come last, so that a slip in a setting is reported before a large file is read.
        foreach (var field in Fields.OrderBy(field => field.Type is SeriesType or ColumnsType or NamedColumnsType or TableType))
        {
            var fallback = field.Type switch
            {
                NamedColumnsType => ((INamesItsData)record).Roles,
                TableType => ((IRequestsTable)record).Request,
                _ => field.Property.GetValue(defaultValue ?? record),
            };
            var value = block[field.Name] switch
            {
                null or NullNode when field.Type is NamedColumnsType => fallback is IReadOnlyList<string> { Count: > 0 }
                    ? throw Missing(field, key)
                    : field.Required ? new Dictionary<string, Series>() : null,
                null or NullNode when field.Required => throw Missing(field, key),
                null or NullNode => fallback,
                var written => field.Type.Read(written, Join(key, field.Name), fallback, resolveSeries),
            };
            field.Property.SetValue(record, value);
        }

        return record;
    }

    public override void Check(object value, string key)
    {
        foreach (var field in Fields)
        {
            if (field.Property.GetValue(value) is { } inner)
                field.Type.Check(inner, Join(key, field.Name));
            else if (field.Required || field.Default is not null)
                throw Missing(field, key);
        }
    }

    public override JsonObject Write(object value, string key, IDictionary<string, Series>? data)
    {
        var block = new JsonObject();
        foreach (var field in Fields)
        {
            var inner = field.Property.GetValue(value);
            var written = inner is null ? null : field.Type.Write(inner, Join(key, field.Name), data);
            if (!field.IsAdded || !JsonNode.DeepEquals(written, field.DefaultAsJson))
                block[field.Name] = written;
        }

        return block;
    }

    public override JsonObject Schema() => SchemaOf(Fields);

    public static JsonObject SchemaOf(IReadOnlyList<Field> fields)
    {
        var properties = new JsonObject();
        foreach (var field in fields)
        {
            var schema = field.Type is RecordType ? SchemaOf(field.Inner!) : field.Type.Schema();
            schema["description"] = field.Setting.Description;
            if (field.DefaultAsJson is { } defaultValue)
                schema["default"] = defaultValue;
            properties[field.Name] = schema;
        }

        // Other settings may leave the data with no role, as published targets do.
        var required = fields.Where(field => field.Required && field.Type is not NamedColumnsType);
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = new JsonArray([.. required.Select(field => JsonValue.Create(field.Name))]),
            ["additionalProperties"] = false,
        };
    }

    private static int Ancestors(Type? type) => type is null ? 0 : 1 + Ancestors(type.BaseType);

    private static string Join(string parent, string name) => parent == "" ? name : $"{parent}.{name}";

    private static SettingException Missing(Field field, string key) => new(Join(key, field.Name), $"is missing; expected {field.Type.Expected}.");
}
