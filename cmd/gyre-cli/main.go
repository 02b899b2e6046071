// Command gyre-cli is a client that stands in for redis-cli.
package main

import (
	"fmt"
	"os"

	"gyre/internal/cli"
	"gyre/internal/version"
)

const passwordWarning = "Warning: Using a password with '-a' or '-u' option on the command line interface may not be safe."

func main() {
	os.Exit(run(os.Args[1:]))
}

func run(args []string) (exitCode int) {
	line, err := parse(args, cli.Defaults(os.Stdout))
	switch {
	case err != nil:
		fmt.Fprintln(os.Stderr, err)
		return 1
	case line.help:
		fmt.Print(usage())
		return 0
	case line.version:
		fmt.Printf("gyre-cli %s (redis-cli %s)\n", version.Gyre, version.Redis)
		return 0
	}
	if line.Password != nil && !line.noAuthWarning {
		fmt.Fprintln(os.Stderr, passwordWarning)
	}
	if password, set := os.LookupEnv("REDISCLI_AUTH"); set && line.Password == nil {
		line.Password = &password
	}
	return cli.Run(line.Options, os.Stdin, os.Stdout, os.Stderr)
}
