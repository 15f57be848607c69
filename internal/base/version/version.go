// Package version tells which build of the project is running.
package version

import "runtime/debug"

const module = "github.com/bcaret/bcaret"

// release is set by the linker in a release archive.
var release string

// String returns the name of the release, or else the module's version as the
// go command recorded it, which names the commit. Without either it is "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
