package fleet

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/bcaret/bcaret/internal/base/version"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A build is a version of the program. Workers take only the jobs of their own.
type build struct {
	name  string
	token string // the name, fit for a subject
}

func thisBuild() (build, error) {
	name := version.String()
	// Such a name stands for any code, whose results must not be taken for each other's.
	if name == "devel" || strings.HasSuffix(name, "+dirty") {
		hash, err := hashOfExecutable()
		if err != nil {
			return build{}, err
		}
		name += fmt.Sprintf(" (%.6x)", hash)
	}
	return build{name, fmt.Sprintf("%.8x", sha256.Sum256([]byte(name)))}, nil
}

func hashOfExecutable() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	program, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, program)
	return hash.Sum(nil), err
}

// A key names a result by all that it depends on: the file, the rules and the build.
type key string

// A Detail says how much a result tells of each finding.
type Detail string

const (
	Plain     Detail = ""
	Ways      Detail = "ways"      // as scan.Scanner.Ways
	Explained Detail = "explained" // as scan.Scanner.Explain
)

// with returns the key of the same result in more detail.
func (k key) with(detail Detail) key {
	if detail == Plain {
		return k
	}
	return k + "-" + key(detail)
}

// A digest is the hash of the text of some rules.
type digest [sha256.Size]byte

func digestOf(files []ruleFile) digest {
	hash := sha256.New()
	for _, file := range files {
		fmt.Fprintf(hash, "%d:%s", len(file.Text), file.Text)
	}
	return digest(hash.Sum(nil))
}

func (b build) key(fileHash string, rules digest) key {
	return key(fmt.Sprintf("%s-%.16x-%s", fileHash, rules, b.token))
}

func (k key) fileHash() string {
	hash, _, _ := strings.Cut(string(k), "-")
	return hash
}

const (
	jobSubjects      = "bcaret.jobs"
	anyWorkerSubject = "bcaret.workers"
)

func (b build) jobSubject(k key) string { return jobSubjects + "." + b.token + "." + string(k) }
func (b build) workerSubject() string   { return anyWorkerSubject + "." + b.token }
func (k key) doneSubject() string       { return "bcaret.done." + string(k) }
func (k key) busySubject() string       { return "bcaret.busy." + string(k) }

// A job is a message in the queue.
type job struct {
	Key     key           `json:"key"`
	Upload  string        `json:"upload"` // an object of this job alone: the rules as a line of JSON, then the program
	Size    int           `json:"size"`   // of the upload
	Timeout time.Duration `json:"timeout"`
	Detail  Detail        `json:"detail,omitempty"`
}

var uploadName = regexp.MustCompile(`^[A-Z2-7]+$`) // as rand.Text makes them

func (j job) isValid(b build, subject string) bool {
	return subject == b.jobSubject(j.Key) && uploadName.MatchString(j.Upload) && j.Size > 0 && int64(j.Size) < 2*scan.MaxProgramSize
}

type ruleFile struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// An unpacker remembers the last rules, since the next job nearly always has the same.
type unpacker struct {
	mu    sync.Mutex
	line  string
	rules *scan.Rules
}

func (u *unpacker) unpack(upload []byte) (_ *scan.Rules, program []byte, err error) {
	line, program, _ := bytes.Cut(upload, []byte("\n"))
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.rules == nil || u.line != string(line) {
		u.line = string(line)
		u.rules, err = parseRules(line)
	}
	return u.rules, program, err
}

func parseRules(line []byte) (*scan.Rules, error) {
	var files []ruleFile
	if err := json.Unmarshal(line, &files); err != nil || len(files) == 0 {
		return nil, errors.New("the job has no rules")
	}
	var sources []*source.File
	for _, file := range files {
		sources = append(sources, &source.File{Name: file.Name, Text: file.Text})
	}
	return scan.ParseRules(sources...)
}
