// Command hmlc checks, solves and exports .hml models.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"hmlc/internal/diag"
	"hmlc/solvers"
)

// The exit codes.
const (
	exitSolved = iota
	exitMistake
	exitImpossible
	exitNoSolution
	exitFailure
)

// exit ends a command with a code, where the reason has been printed already.
type exit int

func (e exit) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

func exitFor(status solvers.Status) error {
	switch status {
	case solvers.Infeasible, solvers.Unbounded:
		return exit(exitImpossible)
	case solvers.NoSolution:
		return exit(exitNoSolution)
	}
	return nil
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second Ctrl-C ends the program at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use: "hmlc", Short: "A modelling language and compiler for hydropower in electricity markets",
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(
		solveCommand(),
		sweepCommand(),
		workerCommand(),
		checkCommand(),
		exportCommand(),
		explainCommand(),
		docCommand(),
		dataCommand(),
		fitCommand(),
		policyCommand(),
		fmtCommand(),
		lspCommand(),
		initCommand(),
		versionCommand(),
	)
	return root
}

func run(ctx context.Context, arguments []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		if raised := recover(); raised != nil {
			fmt.Fprintf(stderr, "hmlc failed: %v\nThis is a fault in hmlc. Please report it with the model; HMLC_DEBUG=1 shows where it happened.\n", raised)
			if code = exitFailure; os.Getenv("HMLC_DEBUG") != "" {
				fmt.Fprintf(stderr, "%s", debug.Stack())
			}
		}
	}()
	root, started := rootCommand(), false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		err := command.ValidateRequiredFlags()
		started = err == nil
		return err
	}
	root.SetArgs(arguments)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if code, ok := errors.AsType[exit](err); ok {
		return int(code)
	}
	switch {
	case err == nil:
		return exitSolved
	case !started:
		fmt.Fprintf(stderr, "%v\nusage: %s\nSee %s --help.\n", err, command.UseLine(), command.CommandPath())
		return exitMistake
	}
	if fmt.Fprintln(stderr, err); diag.All(err) != nil {
		return exitMistake
	}
	return exitFailure
}
