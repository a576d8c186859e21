// Package shells has the scripts that complete the command's words.
package shells

// Each script asks "bpida complete" with the words so far, and offers files where that has nothing.
const (
	bashCompletion = `_bpida() {
    local IFS=$'\n'
    COMPREPLY=($("${COMP_WORDS[0]}" complete "${COMP_WORDS[@]:1:COMP_CWORD}"))
}
complete -o default -F _bpida bpida
`
	zshCompletion = `#compdef bpida
_bpida() {
    local -a found
    found=(${(f)"$("${words[1]}" complete "${(@)words[2,CURRENT]}")"})
    if (( $#found )); then compadd -a found; else _files; fi
}
compdef _bpida bpida
`
	fishCompletion = `complete -c bpida \
    -a '(bpida complete (commandline -opc)[2..] (commandline -ct | string collect -a))'
`
)

// Names lists the shells that have a script.
func Names() []string { return []string{"bash", "zsh", "fish"} }

// Script is empty for any other shell.
func Script(shell string) string {
	return map[string]string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}[shell]
}
