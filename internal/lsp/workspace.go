package lsp

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"unicode/utf16"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"hmlc/internal/limits"
	"hmlc/lang/ast"
	"hmlc/lang/compile"
	"hmlc/lang/parser"
	"hmlc/stdlib"
)

// workspace is the file system with the editor's unsaved text laid over it.
type workspace struct {
	Buffers map[string]string
	parsed  map[string]*source
}

func (w workspace) read(path string) ([]byte, error) {
	if text, open := w.Buffers[path]; open {
		return []byte(text), nil
	}
	if name, embedded := strings.CutPrefix(path, compile.LibraryPrefix); embedded {
		return stdlib.Files.ReadFile(name)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	return os.ReadFile(path)
}

func (w workspace) options() compile.Options {
	options := compile.Options{ReadFile: w.read}
	for _, folder := range filepath.SplitList(os.Getenv("HMLC_PATH")) {
		if absolute, err := filepath.Abs(folder); err == nil {
			options.SearchPath = append(options.SearchPath, absolute)
		}
	}
	return options
}

// importers outlines the models that import a file, among those that are open or lie beside it.
func (w workspace) importers(path string) []*outline {
	candidates := slices.Collect(maps.Keys(w.Buffers))
	if filepath.IsAbs(path) {
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) == ".hml" {
				candidates = append(candidates, filepath.Join(filepath.Dir(path), entry.Name()))
			}
		}
	}
	slices.Sort(candidates)
	var found []*outline
	for _, candidate := range slices.Compact(candidates) {
		if text, _ := w.read(candidate); candidate != path && strings.Contains(string(text), "import") {
			if o := w.outline(candidate); o.files[path] != nil {
				found = append(found, o)
			}
		}
	}
	return found
}

// modelOf outlines the largest model that a file is part of, which may be the file itself.
func (w workspace) modelOf(path string) *outline {
	return slices.MaxFunc(append(w.importers(path), w.outline(path)), func(a, b *outline) int { return len(a.files) - len(b.files) })
}

// source is a file as parsed, errors and all.
type source struct {
	*ast.File
	content    string
	tokens     []parser.Token // without comments
	comments   []parser.Token
	lineStarts []int
}

func (w workspace) source(path string) *source {
	content, _ := w.read(path)
	if old := w.parsed[path]; old != nil && old.content == string(content) {
		return old
	}
	nesting := int(limits.Limits{}.OrDefaults().Nesting)
	file, _ := parser.Parse(path, content, nesting)
	s := &source{File: file, content: string(content), lineStarts: []int{0}}
	unclosed := 0
	for _, token := range parser.Tokens(file.Text) {
		switch {
		case token.Kind == parser.Comment:
			s.comments = append(s.comments, token)
			continue
		case token.Text == "{":
			unclosed++
		case token.Text == "}":
			unclosed--
		}
		s.tokens = append(s.tokens, token)
	}
	// The parser drops a whole block that is still being written.
	if unclosed > 0 {
		closed, _ := parser.Parse(path, []byte(file.Text+"\n"+strings.Repeat("}", unclosed)), nesting)
		file.Statements = closed.Statements
	}
	for line := range strings.Lines(file.Text) {
		if strings.HasSuffix(line, "\n") {
			s.lineStarts = append(s.lineStarts, s.lineStarts[len(s.lineStarts)-1]+len(line))
		}
	}
	w.parsed[path] = s
	return s
}

func (s *source) position(offset int) protocol.Position {
	line := sort.SearchInts(s.lineStarts, offset+1) - 1
	return protocol.Position{Line: protocol.UInteger(line), Character: protocol.UInteger(len(utf16.Encode([]rune(s.Text[s.lineStarts[line]:offset]))))}
}

func (s *source) rangeOf(from, to int) protocol.Range {
	return protocol.Range{Start: s.position(from), End: s.position(to)}
}

func (s *source) placeOf(token int) place {
	return place{s.Path, s.rangeOf(s.tokens[token].From, s.tokens[token].To())}
}

func (s *source) offset(at protocol.Position) int {
	if int(at.Line) >= len(s.lineStarts) {
		return len(s.Text)
	}
	start, left := s.lineStarts[at.Line], int(at.Character)
	for i, r := range s.Text[start:] {
		if left <= 0 || r == '\n' {
			return start + i
		}
		left -= utf16.RuneLen(r)
	}
	return len(s.Text)
}

// before is the last token that starts before an offset, or -1.
func (s *source) before(offset int) int {
	return sort.Search(len(s.tokens), func(i int) bool { return s.tokens[i].From >= offset }) - 1
}

// token is empty beyond either end of the file.
func (s *source) token(i int) parser.Token {
	if i < 0 || i >= len(s.tokens) {
		return parser.Token{}
	}
	return s.tokens[i]
}

// enclosing is the bracket that is open at a token, within its statement, or -1.
func (s *source) enclosing(i int) int {
	for depth := 0; i > 0 && s.tokens[i-1].Text != ";"; i-- {
		switch s.tokens[i-1].Text {
		case ")", "}":
			depth++
		case "(", "{":
			if depth--; depth < 0 {
				return i - 1
			}
		}
	}
	return -1
}
