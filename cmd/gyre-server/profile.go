//go:build profile

package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime/pprof"
	"time"
)

// This build serves packaging/profile. It writes CPU profiles into the folder that
// GYRE_PROFILES names, in short pieces because the benchmarks kill their servers.
func init() {
	go func() {
		for piece := 0; ; piece++ {
			name := filepath.Join(os.Getenv("GYRE_PROFILES"), fmt.Sprintf("%d-%d.pprof", os.Getpid(), piece))
			if err := profileInto(name); err != nil {
				log.Fatal(err)
			}
		}
	}()
}

func profileInto(name string) error {
	var profile bytes.Buffer
	if err := pprof.StartCPUProfile(&profile); err != nil {
		return err
	}
	time.Sleep(300 * time.Millisecond)
	pprof.StopCPUProfile()
	return os.WriteFile(name, profile.Bytes(), 0o600)
}
