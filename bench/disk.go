package main

import (
	"fmt"
	"os"
)

// diskFileSystem names the file system that holds a folder. It refuses one that lives in memory,
// where fsync costs nothing.
func diskFileSystem(folder string) (string, error) {
	dir, err := os.Open(folder)
	if err != nil {
		return "", err
	}
	defer dir.Close()
	mount := findInFile(fmt.Sprint("/proc/self/fdinfo/", dir.Fd()), `mnt_id:\s*(\d+)`)
	switch name := findInFile("/proc/self/mountinfo", `(?m)^`+mount+` .*? - (\S+)`); name {
	case "tmpfs", "devtmpfs", "ramfs", "unknown":
		return "", fmt.Errorf("the file system of %s is %s; choose a folder on a disk with -dir", folder, name)
	default:
		return name, nil
	}
}
