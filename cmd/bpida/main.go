// Command bpida finds optimal solutions of puzzles by Block-Parallel IDA*, and
// generates Go packages that do the same.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/blame"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal ends the search in good order; a second ends the process.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args, os.Stdin, os.Stdout, os.Stderr))
}

const (
	exitFailure = 1
	exitUsage   = 2
)

// exitStatus ends a command that has already said what went wrong.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	app := newApp()
	app.Reader = stdin
	app.Writer = stdout
	app.ErrWriter = stderr
	args, err := flagsFirst(app, args)
	if err == nil {
		err = app.RunContext(ctx, args)
	}
	var status exitStatus
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	// Some errors only quote their cause.
	case strings.Contains(err.Error(), context.Canceled.Error()):
		err = errors.New("interrupted")
	}
	fmt.Fprintln(stderr, "bpida:", err)
	if blame.IsUser(err) {
		return exitUsage
	}
	return exitFailure
}

func newApp() *cli.App {
	app := &cli.App{
		Name: "bpida", Version: version(),
		Usage: "solve puzzles optimally by Block-Parallel IDA*, and generate solvers for them",
		Description: `Solve a board:      echo 8 6 7 2 5 4 3 0 1 | bpida solve --goal blank-last
Generate a solver:  bpida gen tiles-5x3 --out tiles5x3

A DOMAIN is a .toml description, another solver's file (.tws, .def, KPuzzle .json, .psvn), or one of
` + domains.BuiltIn + ".",
		Commands: []*cli.Command{
			solveCommand(), checkCommand(), genCommand(), describeCommand(), randomCommand(), verifyCommand(),
			tablesCommand(), benchCommand(), tuneCommand(), workerCommand(), statusCommand(), doctorCommand(),
			completionCommand(), completeCommand(),
		},
		Action:         func(c *cli.Context) error { return unknownOr(c, cli.ShowAppHelp) },
		OnUsageError:   badFlag,
		ExitErrHandler: func(*cli.Context, error) {},
	}
	for _, command := range app.Commands {
		for _, each := range append([]*cli.Command{command}, command.Subcommands...) {
			each.OnUsageError = badFlag
			each.HideHelpCommand = true
		}
	}
	return app
}

// unknownOr runs the action of a command that takes no word but those of its subcommands.
func unknownOr(c *cli.Context, action cli.ActionFunc) error {
	if c.Args().Present() {
		const unknown = "unknown command %q; %s --help lists them"
		return blame.User(fmt.Errorf(unknown, c.Args().First(), c.Command.HelpName))
	}
	return action(c)
}

func badFlag(c *cli.Context, err error, _ bool) error {
	return blame.User(fmt.Errorf("%w; see %s --help", err, c.Command.HelpName))
}

// newConsole is for a command whose results, if any, are no answers to boards.
func newConsole(c *cli.Context) *output.Console {
	return output.NewConsole(c.App.Writer, c.App.ErrWriter, false)
}
