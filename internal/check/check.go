// Package check is the command "gyre-server check", which verifies a data file
// while no server is using it.
package check

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"gyre/persist/aof"
	"gyre/persist/disk"
)

var errUsage = errors.New("usage: gyre-server check [--fix] FILE")

// Run takes the arguments after "check". It returns nil only if the file is
// whole, or has been made so.
func Run(args []string, files disk.FS, out io.Writer) error {
	paths := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "--fix" })
	if len(paths) != 1 || strings.HasPrefix(paths[0], "-") {
		return errUsage
	}
	path, fix := paths[0], len(args) > 1

	found, err := aof.Verify(files, path)
	torn, isTorn := errors.AsType[*aof.TornTail](err)
	switch {
	case isTorn && fix:
		copyPath, cutErr := torn.Cut(files)
		if cutErr != nil {
			return cutErr
		}
		fmt.Fprintf(out, "%v\nThey have been cut, and are kept in %q\n", torn, copyPath)
		found, err = aof.Verify(files, path)
	case isTorn:
		return fmt.Errorf("%w; --fix cuts them", err)
	case err != nil && fix:
		return fmt.Errorf("%w; --fix mends only a torn tail, so nothing was changed", err)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%q is whole (files: %d, bytes: %d, keys in a snapshot: %d, commands: %d)\n",
		path, found.Files, found.Size, found.Keys, found.Commands)
	return nil
}
