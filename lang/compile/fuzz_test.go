package compile_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"hmlc/internal/diag"
	"hmlc/internal/limits"
	"hmlc/lang/compile"
	"hmlc/runtime"
)

// FuzzCheck takes any text as far as its first problem. Whatever goes wrong must be an error with a place and a remedy.
func FuzzCheck(f *testing.F) {
	seeds, _ := filepath.Glob("testdata/*/*.hml")
	for _, path := range seeds {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	small := limits.Limits{Set: 200, Entries: 5000, Work: 5000, Columns: 5000, Rows: 5000, Nonzeros: 20000, Source: 1 << 14}
	f.Fuzz(func(t *testing.T, text string) {
		model, err := compile.Load("m.hml", compile.Options{Limits: small, ReadFile: func(path string) ([]byte, error) {
			if path != "m.hml" {
				return nil, fs.ErrNotExist
			}
			return []byte(text), nil
		}})
		if err == nil {
			_, _, err = runtime.Inspect(model, nil)
		}
		if err == nil {
			err = model.Check()
		}
		if err != nil && diag.All(err) == nil {
			t.Fatalf("an error that is no diagnostic: %v", err)
		}
		for _, fault := range diag.All(err) {
			if fault.Place.File == "" || fault.Remedy == "" {
				t.Fatalf("an error without a place or a remedy: %v", fault)
			}
		}
	})
}
