package compile

import (
	"hmlc/internal/diag"
	"hmlc/lang/ast"
)

// LibraryPrefix starts the path of each file of the standard library.
const LibraryPrefix = libraryPrefix

// Builtins lists the built-in functions and constants, for editors.
func Builtins() []string { return builtinNames() }

// Locate finds the file that an import names, for editors. The path is empty where there is none.
func Locate(name *ast.Text, options Options) (path string) {
	options.Limits = options.Limits.OrDefaults()
	if diag.Catch(func() { path = newChecker(&Model{options: options}).locate(name) }) != nil {
		return ""
	}
	return path
}
