// Each script hands the command line to `jsontool __complete`, and offers the lines that come back. The first is
// "files" if the shell should offer file names instead. No shell evaluates them, so a field name stays text.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";

const BASH = `# Add to ~/.bashrc: eval "$(jsontool completion bash)"
_jsontool() {
  local kind candidate
  COMPREPLY=()
  {
    IFS= read -r kind
    while IFS= read -r candidate; do COMPREPLY+=("$candidate"); done
  } < <(jsontool __complete bash "\${COMP_LINE:0:COMP_POINT}" "\${COMP_LINE:COMP_POINT}" "$2" 2>/dev/null)
  case $kind in
    files) compopt -o default ;;
    fields) compopt -o nospace ;;
  esac
}
complete -F _jsontool jsontool
`;

const ZSH = `#compdef jsontool
# Add to ~/.zshrc, after compinit: eval "$(jsontool completion zsh)"
_jsontool() {
  local -a lines
  local before="\${(j: :)words[1,CURRENT-1]} $QIPREFIX$IPREFIX$PREFIX" after=" \${(j: :)words[CURRENT+1,-1]}"
  lines=("\${(@f)$(jsontool __complete zsh "$before" "$after" 2>/dev/null)}")
  case $lines[1] in
    files) _files ;;
    fields) compadd -S '' -- "\${(@)lines[2,-1]}" ;;
    *) compadd -- "\${(@)lines[2,-1]}" ;;
  esac
}
if [[ $funcstack[1] == _jsontool ]]; then _jsontool; else compdef _jsontool jsontool; fi
`;

const FISH = `# Save as ~/.config/fish/completions/jsontool.fish
function __jsontool_complete
    set -l before (commandline --current-process --cut-at-cursor | string collect)
    set -l whole (commandline --current-process | string collect)
    set -l after (string sub --start (math (string length -- "$before") + 1) -- "$whole" | string collect)
    set -l lines (jsontool __complete fish "$before" "$after" 2>/dev/null)
    if test "$lines[1]" = files
        __fish_complete_path (commandline --current-token --cut-at-cursor)
    else
        string join -- \\n $lines[2..]
    end
end
complete --command jsontool --no-files --arguments '(__jsontool_complete)'
`;

const SCRIPTS = new Map(Object.entries({ bash: BASH, zsh: ZSH, fish: FISH }));

export const SHELLS = [...SCRIPTS.keys()];

export function completionScript(shell: string): string {
  const script = SCRIPTS.get(shell);
  if (script === undefined) throw new UsageError("completion needs the name of a shell", suggestChoice(shell, SHELLS));
  return script;
}
