package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/shells"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", ArgsUsage: "bash|zsh|fish",
		Usage: "print the script that completes bpida's words in a shell",
		Description: `   source <(bpida completion bash)
   source <(bpida completion zsh)
   bpida completion fish | source`,
		Action: func(c *cli.Context) error {
			script := shells.Script(c.Args().First())
			if c.NArg() != 1 || script == "" {
				return blame.User(errors.New("completion takes one of " + strings.Join(shells.Names(), ", ")))
			}
			_, err := io.WriteString(c.App.Writer, script)
			return err
		},
	}
}

var usualDomains = []string{
	"tiles-3x3", "tiles-4x4", "tiles-5x5", "pancake-20", "burnt-pancake-10", "topspin-12-4", "cube2", "cube3",
}

func completeCommand() *cli.Command {
	return &cli.Command{
		Name: "complete", Hidden: true, SkipFlagParsing: true,
		Action: func(c *cli.Context) error {
			// Bash makes a word of the sign in --flag=value.
			typed := slices.DeleteFunc(c.Args().Slice(), func(word string) bool { return word == "=" })
			if len(typed) < c.NArg() && c.Args().Get(c.NArg()-1) == "=" || len(typed) == 0 {
				typed = append(typed, "")
			}
			last := typed[len(typed)-1]
			for _, word := range candidates(c.App, typed[:len(typed)-1], last) {
				if strings.HasPrefix(word, last) {
					fmt.Fprintln(c.App.Writer, word)
				}
			}
			return nil
		},
	}
}

func candidates(app *cli.App, before []string, last string) (words []string) {
	command := &cli.Command{Subcommands: app.Commands, Flags: app.Flags}
	for _, word := range before {
		if next := command.Command(word); next != nil {
			command = next
		}
	}
	for _, flag := range command.Flags {
		name := "--" + flag.Names()[0]
		valued := valuedFlag(command, flag.Names()[0])
		if valued != nil && len(before) > 0 && before[len(before)-1] == name {
			return flagValues(name, valued.GetUsage(), last)
		}
		words = append(words, name)
	}
	switch {
	case strings.HasPrefix(last, "-"):
		return words
	case command.Name == "completion":
		return shells.Names()
	case strings.Contains(command.ArgsUsage, "DOMAIN"):
		return flagValues("--domain", "", last)
	}
	words = nil
	for _, each := range command.VisibleCommands() {
		words = append(words, each.Name)
	}
	return words
}

func flagValues(flag, meaning, last string) []string {
	_, choices, found := strings.Cut(meaning, choicesFollow)
	switch {
	case found:
		return strings.Split(choices, ", ")
	case flag == "--goal":
		return []string{"blank-first", "blank-last", "snail"}
	case flag == "--heuristic":
		return []string{auto, "manhattan", "linear-conflict", "pdb", "fit-256MiB", "fit-2GiB"}
	case flag == "--domain" && !strings.ContainsAny(last, "./"):
		return usualDomains
	}
	return nil
}
