package docs

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"hmlc/internal/hmltest"
)

// A block marked hml is a model that must run. One with a file name after its language is saved for the later
// blocks of its page to import or read.
var block = regexp.MustCompile("(?ms)^```(hml|csv)(?: (\\S+))?\n(.*?)^```")

func TestExamplesRun(t *testing.T) {
	pages, _ := filepath.Glob("*.md")
	for _, page := range append(pages, "../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		folder := t.TempDir()
		for i, example := range block.FindAllStringSubmatch(string(text), -1) {
			name := example[2]
			if name == "" {
				name = fmt.Sprintf("example%d.%s", i+1, example[1])
			}
			path := filepath.Join(folder, name)
			if err := os.WriteFile(path, []byte(example[3]), 0o600); err != nil {
				t.Fatal(err)
			}
			if example[1] != "hml" {
				continue
			}
			t.Run(filepath.Base(page)+"/"+name, func(t *testing.T) {
				result, err := hmltest.Case{Path: path}.Try(t)
				if err != nil {
					t.Fatal(err)
				}
				if result != nil && !result.Status.Solved() {
					t.Fatalf("it ends as %s\n%s", result.Status, result.Diagnosis)
				}
			})
		}
	}
}
