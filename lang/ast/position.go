// Package ast is the syntax tree of the .hml language.
package ast

// File is a parsed source file.
type File struct {
	Path       string
	Text       string
	Statements []Statement
}

// Span is a range of bytes in a file.
type Span struct {
	File     *File
	From, To int32
}

// Node is anything with a place in the source.
type Node interface {
	Extent() Span
}

// Extent makes every type that embeds a Span a Node.
func (s Span) Extent() Span { return s }

// Source is the text that the span covers.
func (s Span) Source() string {
	if s.File == nil {
		return ""
	}
	return s.File.Text[s.From:s.To]
}

// Through is the span from the start of s to the end of last.
func (s Span) Through(last Node) Span {
	s.To = last.Extent().To
	return s
}
