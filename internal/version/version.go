// Package version names this release.
package version

const (
	// Gyre is the version of this release.
	Gyre = "0.1.0"
	// Redis is the version of Redis that Gyre stands in for, and tells clients it is.
	Redis = "7.2.6"
)
