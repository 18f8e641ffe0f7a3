// Package fault carries an error between processes, keeping whether it is the user's to mend.
package fault

import (
	"errors"
	"strings"

	"hmlc/internal/diag"
)

// Fault is an error in a form that can be encoded.
type Fault struct {
	Text     string
	Mistakes diag.List
}

// Of describes an error.
func Of(err error) *Fault {
	return &Fault{Text: strings.TrimSpace(err.Error()), Mistakes: diag.All(err)}
}

// Err is the error again.
func (f *Fault) Err() error {
	if len(f.Mistakes) > 0 {
		return f.Mistakes
	}
	return errors.New(f.Text)
}
