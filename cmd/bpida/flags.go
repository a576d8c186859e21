package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/blame"
)

const (
	auto          = "auto"
	choicesFollow = "; `ONE` of "
)

// flagsFirst moves a command's flags before its arguments, where the cli package wants them.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	command, rest := findCommand(app, args)
	if command == nil {
		return args, nil
	}
	name := slices.Clip(args[:len(args)-len(rest)])
	var flags []string
	positional := []string{"--"}
	for ; len(rest) > 0; rest = rest[1:] {
		switch word := rest[0]; {
		case word == "--":
			return slices.Concat(name, flags, positional, rest[1:]), checkRepeats(app, flags)
		case word == "--help" || word == "-h":
			return append(name, word), nil
		case !isFlag(word):
			positional = append(positional, word)
		case valuedFlag(command, strings.TrimLeft(word, "-")) == nil:
			flags = append(flags, word)
		case len(rest) == 1:
			return nil, blame.User(fmt.Errorf("%s needs a value", word))
		default:
			flags = append(flags, word, rest[1])
			rest = rest[1:]
		}
	}
	return slices.Concat(name, flags, positional), checkRepeats(app, flags)
}

// checkRepeats is for the flags whose values a user may expect to add up. Scripts may rely on the last --goal.
func checkRepeats(app *cli.App, flags []string) error {
	given := map[string]int{}
	for _, word := range flags {
		name, _, _ := strings.Cut(word, "=")
		given[strings.Replace(name, "--", "-", 1)]++
	}
	switch {
	case given["-only"] > 1:
		return blame.User(errors.New("give --only once, with all the moves, as in --only U,R"))
	case given["-goals"] > 1:
		return blame.User(errors.New("give --goals once, with all the goals in one file"))
	case given["-goal"] > 1:
		fmt.Fprintln(app.ErrWriter, "bpida: only the last --goal counts; for any of several, give --goals")
	}
	return nil
}

// isFlag tells a flag from standard input, and from a board that starts with a minus sign, such as "-1 1 2 3".
func isFlag(word string) bool {
	return len(word) > 1 && word[0] == '-' && !strings.ContainsAny(word[1:2], "0123456789 ,")
}

// findCommand gives the command that a line names and the words after that, or nil if it has no flags to move.
func findCommand(app *cli.App, args []string) (command *cli.Command, rest []string) {
	if len(args) < 2 {
		return nil, nil
	}
	command = app.Command(args[1])
	switch {
	case command == nil || command.SkipFlagParsing:
		return nil, nil
	case command.Subcommands == nil:
		return command, args[2:]
	case len(args) == 2:
		return nil, nil
	}
	return command.Command(args[2]), args[3:]
}

// valuedFlag is the command's flag of that name if it takes a value, or else nil.
func valuedFlag(command *cli.Command, name string) cli.DocGenerationFlag {
	for _, flag := range command.Flags {
		documented, ok := flag.(cli.DocGenerationFlag)
		if ok && documented.TakesValue() && slices.Contains(flag.Names(), name) {
			return documented
		}
	}
	return nil
}

func switchFlag(name, meaning string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: meaning, DisableDefaultText: true}
}

// textFlag's help says what happens where it is absent.
func textFlag(name, meaning, absent string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: meaning, DefaultText: absent}
}

func fileFlag(name, meaning string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: meaning, TakesFile: true}
}

// choiceFlag takes one of some words, and defaults to the first.
func choiceFlag(name, meaning string, choices ...string) cli.Flag {
	listed := strings.Join(choices, ", ")
	check := func(_ *cli.Context, value string) error {
		if !slices.Contains(choices, value) {
			return blame.User(fmt.Errorf("--%s %s: choose one of %s", name, value, listed))
		}
		return nil
	}
	return &cli.StringFlag{Name: name, Value: choices[0], Usage: meaning + choicesFollow + listed, Action: check}
}

// numberFlag takes a number from least to most.
func numberFlag(name, meaning string, usual, least, most int) *cli.IntFlag {
	check := func(_ *cli.Context, value int) error {
		if value < least || value > most {
			return blame.User(fmt.Errorf("--%s %d: give a number from %d to %d", name, value, least, most))
		}
		return nil
	}
	return &cli.IntFlag{Name: name, Value: usual, Usage: meaning, Action: check}
}

// optionalNumberFlag's help says what happens where it is absent.
func optionalNumberFlag(name, meaning, absent string, least, most int) cli.Flag {
	flag := numberFlag(name, meaning, 0, least, most)
	flag.DefaultText = absent
	return flag
}

// unlessAuto is a flag's value, or empty where the choice is left open.
func unlessAuto(c *cli.Context, name string) string {
	if c.String(name) == auto {
		return ""
	}
	return c.String(name)
}

// firstSet is the first of some flags that was given, or empty.
func firstSet(c *cli.Context, names ...string) string {
	if at := slices.IndexFunc(names, c.IsSet); at >= 0 {
		return names[at]
	}
	return ""
}

func heuristicFlag() cli.Flag {
	const meaning = "auto, manhattan, linear-conflict, pdb, fit-SIZE as in fit-2GiB, or a `NAME` in the description"
	return &cli.StringFlag{Name: "heuristic", Value: auto, Usage: meaning}
}

func domainFlag(absent string) cli.Flag {
	return textFlag("domain", "the puzzle: a built-in `NAME`, or a .toml, .tws, .def, .json or .psvn file", absent)
}

// domainArgument loads the one DOMAIN that a command takes.
func domainArgument(c *cli.Context) (*domains.Description, error) {
	if c.NArg() != 1 {
		return nil, blame.User(fmt.Errorf("%s takes one DOMAIN, such as tiles-4x4 or a .toml file", c.Command.Name))
	}
	return loadDomain(c, c.Args().First())
}

// commandLine is the command as a shell would take it.
func commandLine(c *cli.Context) string {
	line := "bpida"
	for _, word := range c.Lineage()[1].Args().Slice() {
		if word == "" || strings.ContainsAny(word, " \t\n\"'\\$`<>|&;()*?#") {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		line += " " + word
	}
	return strings.TrimSuffix(line, " --")
}
