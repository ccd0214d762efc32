using System.CommandLine;
using System.Text.RegularExpressions;
using ClusterEstimation.Commands.Output;

namespace ClusterEstimation.Commands;

/// <summary>Each script asks the program itself, through the parser's <c>[suggest]</c> directive, and leaves file names to the shell.</summary>
internal static partial class CompletionCommand
{
    private const string Bash = """
        _FUNCTION() {
          local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]} choice
          COMPREPLY=()
          for choice in $(PROGRAM "[suggest:${#line}]" "$line" 2>/dev/null | grep -v '^/\|^-.$'); do
            if [[ $choice == "$word"* && ( $word == -* || $choice != -* ) ]]; then COMPREPLY+=("$choice"); fi
          done
        }
        complete -o default -F _FUNCTION PROGRAM

        """;

    private const string Zsh = """
        _FUNCTION() {
          local line="${words[1,CURRENT]}" choices
          choices=(${(f)"$(PROGRAM "[suggest:${#line}]" "$line" 2>/dev/null | grep -v '^/\|^-.$')"})
          [[ $PREFIX == -* ]] || choices=(${choices:#-*})
          compadd -a choices || { compset -P '*='; _files }
        }
        compdef _FUNCTION PROGRAM

        """;

    private const string Fish = """
        function _FUNCTION
          set -l line (commandline --current-process --cut-at-cursor)
          set -l unwanted '^[-/]|^$'
          string match -q -- '-*' (commandline --current-token); and set unwanted '^/|^-.$|^$'
          PROGRAM "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null | string match -rv -- $unwanted
          or __fish_complete_path (commandline --current-token)
        end
        complete -c PROGRAM -f -a '(_FUNCTION)'

        """;

    private const string PowerShell = """
        Register-ArgumentCompleter -Native -CommandName PROGRAM -ScriptBlock {
          param($word, $command, $cursor)
          $length = $cursor - $command.Extent.StartOffset
          PROGRAM "[suggest:$length]" "$command".PadRight($length).Substring(0, $length) 2>$null |
            Where-Object { $_.StartsWith($word) -and $_ -notmatch '^/|^-.$' -and ($word.StartsWith('-') -or -not $_.StartsWith('-')) }
        }

        """;

    public static Command Create()
    {
        var scripts = new Dictionary<string, string> { ["bash"] = Bash, ["zsh"] = Zsh, ["fish"] = Fish, ["powershell"] = PowerShell };
        var shell = new Argument<string>("SHELL") { Description = "The shell to complete in." }.AcceptOnlyFromAmong([.. scripts.Keys]);
        var command = new Command("completion", "Print a script that completes commands, options and methods in a shell.") { shell };
        command.SetAction(parsed =>
        {
            var program = NotInName().Replace(RootCommand.ExecutableName, "");
            Terminal.Print(scripts[parsed.GetRequiredValue(shell)]
                .Replace("FUNCTION", $"{program.Replace('-', '_').Replace('.', '_')}_complete", StringComparison.Ordinal)
                .Replace("PROGRAM", program, StringComparison.Ordinal));
        });
        return command;
    }

    [GeneratedRegex(@"[^-\w.]")]
    private static partial Regex NotInName();
}
