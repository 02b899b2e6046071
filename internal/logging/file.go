package logging

import (
	"errors"
	"io"
	"os"
)

// OpenFile returns a writer that appends to the file at path. It opens the file
// for each line, so that it follows log rotation without being told.
func OpenFile(path string) (io.Writer, error) {
	_, err := file(path).Write(nil)
	return file(path), err
}

type file string

func (path file) Write(line []byte) (int, error) {
	f, err := os.OpenFile(string(path), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return 0, err
	}
	n, err := f.Write(line)
	return n, errors.Join(err, f.Close())
}
