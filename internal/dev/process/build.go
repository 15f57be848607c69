// Package process has what the benchmarks share: building bcaret, and measuring a run of it.
package process

import (
	"fmt"
	"os/exec"
	"path/filepath"
)

// Build builds bcaret in a folder, and returns the program's path.
func Build(dir string) (string, error) {
	path := filepath.Join(dir, "bcaret.exe") // Windows needs the suffix, and no other system minds it
	if out, err := exec.Command("go", "build", "-o", path, "github.com/bcaret/bcaret/cmd/bcaret").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building bcaret: %w\n%s", err, out)
	}
	return path, nil
}
