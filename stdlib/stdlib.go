// Package stdlib holds the components that any model can import.
package stdlib

import "embed"

// Files holds the library's .hml sources.
//
//go:embed *.hml hydro/*.hml markets/*.hml
var Files embed.FS
