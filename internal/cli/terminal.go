package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	_, err := unix.IoctlGetWinsize(int(file.Fd()), unix.TIOCGWINSZ)
	return err == nil
}

// hasInput reports whether a read would return at once. It uses select, since macOS cannot poll a terminal.
func hasInput(file *os.File) bool {
	var readable unix.FdSet
	fd := int(file.Fd())
	readable.Set(fd)
	n, err := unix.Select(fd+1, &readable, nil, nil, &unix.Timeval{})
	return err == nil && n > 0
}
