package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/bcaret/bcaret/internal/dev/process"
)

type bench struct {
	bcaret   string
	only     *regexp.Regexp
	eachFile bool
}

// A program is a row of the list.
type program struct{ name, path, toolchain, status string }

func readList(list, folder string) (programs []program, err error) {
	file, err := os.Open(list)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", list, err)
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s is empty", list)
	}
	name, toolchain, status := slices.Index(rows[0], "file"), slices.Index(rows[0], "toolchain"), slices.Index(rows[0], "status")
	if min(name, toolchain, status) < 0 {
		return nil, fmt.Errorf("%s lacks one of the columns file, toolchain and status", list)
	}
	for _, row := range rows[1:] {
		programs = append(programs, program{row[name], filepath.Join(folder, row[name]), row[toolchain], row[status]})
	}
	return programs, nil
}

// A scan is what one run of bcaret took and said.
type scan struct {
	program
	cpu    time.Duration // of all threads, in the program and in the system
	memory int64         // the peak resident size in bytes; 0 where the system does not tell
	result struct {
		Status, Reason string
		Coverage       struct {
			CodeBytes int `json:"code_bytes"`
		}
	}
}

func (b bench) measureAll(programs []program) (scans []scan, err error) {
	for _, p := range programs {
		if !b.only.MatchString(p.name) && !b.only.MatchString(p.toolchain) {
			continue
		}
		s, err := b.measure(p)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		scans = append(scans, s)
	}
	if len(scans) == 0 {
		return nil, errors.New("no program to scan")
	}
	return scans, nil
}

func (b bench) measure(p program) (scan, error) {
	cmd := exec.Command(b.bcaret, "scan", "--format=json", "--jobs=1", "--timeout=2m", "--max-memory=4GB", "--", p.path)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if cmd.ProcessState == nil {
		return scan{}, err
	}
	s := scan{program: p, cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), memory: process.PeakMemory(cmd.ProcessState)}
	if json.Unmarshal(out, &s.result) != nil {
		return scan{}, fmt.Errorf("bcaret gave no result (%v)", cmd.ProcessState)
	}
	return s, nil
}
