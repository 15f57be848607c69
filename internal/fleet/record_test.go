package fleet

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"
)

// The sample has records from the store of the first release.
func TestStoredResultsOpenWhole(t *testing.T) {
	sample, err := os.ReadFile("testdata/first-release.jsonl")
	if err != nil || len(sample) == 0 {
		t.Fatalf("no sample: %v", err)
	}
	for stored := range bytes.Lines(sample) {
		r := decodeRecord(stored)
		if r == nil {
			t.Fatalf("cannot read %s", stored)
		}
		again, err := r.encode()
		var before, after any
		if err != nil || json.Unmarshal(stored, &before) != nil || json.Unmarshal(again, &after) != nil || !keeps(after, before) {
			t.Errorf("%s became %s, %v", stored, again, err)
		}
	}
}

// keeps reports whether some JSON has all of an older one. Its objects may have more fields.
func keeps(now, old any) bool {
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			if !keeps(fields[name], value) {
				return false
			}
		}
		return fields != nil
	case []any:
		elements, ok := now.([]any)
		for i := 0; ok && i < len(old); i++ {
			ok = len(elements) == len(old) && keeps(elements[i], old[i])
		}
		return ok
	}
	return now == old
}
