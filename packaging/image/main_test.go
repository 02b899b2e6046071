//go:build release && linux

// These tests build the Dockerfile's last stage around programs compiled here, and
// run it under buildah, which needs root but no engine and no registry.
package image_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

const (
	checkout = "../.."
	// stageVariable names the folder that stands in for the Dockerfile's first stage.
	stageVariable = "GYRE_TEST_STAGE"
)

// TestMain runs the tests in namespaces of their own. There port 6379 is free, a
// server without a password is out of everyone's reach, and no process outlives them.
func TestMain(m *testing.M) {
	var err error
	if os.Getenv(stageVariable) == "" {
		err = stageAndIsolate()
	} else {
		err = runIsolated(m)
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

// standard is the image as it is built with no arguments.
var standard *image

func runIsolated(m *testing.M) error {
	if err := raiseLoopback(); err != nil {
		return err
	}
	store, err := os.MkdirTemp("", "gyre-images-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(store) }()
	standard = &image{store: store}
	if err := standard.build(); err != nil {
		return err
	}
	m.Run() // its result becomes the exit code
	return nil
}

func stageAndIsolate() error {
	dir, err := os.MkdirTemp("", "gyre-stage-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	stage := exec.Command("packaging/image/stage", filepath.Join(dir, "stage"))
	stage.Dir = checkout
	if output, err := stage.CombinedOutput(); err != nil {
		return fmt.Errorf("staging: %w\n%s", err, output)
	}
	words := append([]string{"env", stageVariable + "=" + dir,
		"unshare", "--net", "--pid", "--mount-proc", "--kill-child"}, os.Args...)
	if os.Getuid() != 0 {
		words = slices.Insert(words, 0, "sudo")
	}
	tests := exec.Command(words[0], words[1:]...)
	tests.Stdout, tests.Stderr = os.Stdout, os.Stderr
	return tests.Run()
}

func raiseLoopback() error {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP)
	return unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, request)
}
