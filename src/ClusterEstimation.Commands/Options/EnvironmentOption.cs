using System.CommandLine;
using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Commands.Options;

/// <summary>An option that a <c>CLEST_*</c> variable may also give. Both are checked by the same code, and the option wins.</summary>
internal sealed class EnvironmentOption<T>
{
    private readonly string _variable;
    private readonly string _expected;
    private readonly Func<string, T?> _parse;
    private readonly bool _quote;

    /// <param name="name">Such as <c>--http-port</c>, whose variable is <c>CLEST_HTTP_PORT</c>.</param>
    /// <param name="valueName">What help calls the value.</param>
    /// <param name="description">For help.</param>
    /// <param name="expected">What a valid value is, for messages.</param>
    /// <param name="parse">Gives null for text that is not valid.</param>
    /// <param name="quote">Whether a message may repeat the value, which it must not if that could hold a password.</param>
    public EnvironmentOption(string name, string valueName, string description, string expected, Func<string, T?> parse, bool quote = true)
    {
        (_expected, _parse, _quote) = (expected, parse, quote);
        _variable = EnvironmentOption.VariableOf(name);
        Option = new Option<string[]>(name) { Description = $"{description} [{_variable}]", HelpName = valueName, Arity = ArgumentArity.OneOrMore };
    }

    public Option<string[]> Option { get; }

    /// <summary>The value, or null when neither gives one. Only a list may be repeated, and is then joined with commas.</summary>
    public T? Optional(ParseResult parsed)
    {
        var (source, text) = parsed.GetValue(Option) switch
        {
            null or [] => (_variable, Environment.GetEnvironmentVariable(_variable)),
            { Length: > 1 and var count } when !typeof(T).IsArray => throw new InputException($"{Option.Name}: expected one value, not {count}."),
            var given => (Option.Name, string.Join(',', given)),
        };
        return source == _variable && string.IsNullOrEmpty(text)
            ? default
            : _parse(text!) ?? throw new InputException($"{source}: expected {_expected}{(_quote ? $", not {Wording.Quote(text!)}" : "")}.");
    }

    public T Required(ParseResult parsed) =>
        Optional(parsed) ?? throw new InputException($"{Option.Name} (or {_variable}) is required: {_expected}.");
}

internal static class EnvironmentOption
{
    public static string VariableOf(string option) => "CLEST_" + option[2..].Replace('-', '_').ToUpperInvariant();

    /// <summary>Whether a switch is given, or its variable is 1 or true.</summary>
    public static bool IsOn(ParseResult parsed, Option<bool> option) =>
        parsed.GetValue(option) || Environment.GetEnvironmentVariable(VariableOf(option.Name))?.ToLowerInvariant() is "1" or "true";

    public static EnvironmentOption<string> Text(string name, string valueName, string description) =>
        new(name, valueName, description, "a value", text => text == "" ? null : text);

    public static EnvironmentOption<int?> Integer(string name, string valueName, string description, int least, int most) => new(
        name, valueName, description, $"a whole number from {least} to {most}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value : null);

    public static EnvironmentOption<TEnum?> Choice<TEnum>(string name, string description, params TEnum[] values)
        where TEnum : struct, Enum
    {
        var choices = values.ToDictionary(value => ChoiceType.Word(value));
        var choice = new EnvironmentOption<TEnum?>(
            name, string.Join('|', choices.Keys), description, $"one of {string.Join(", ", choices.Keys)}",
            text => choices.TryGetValue(text.ToLowerInvariant(), out var value) ? value : null);
        choice.Option.CompletionSources.Add([.. choices.Keys]);
        return choice;
    }
}
