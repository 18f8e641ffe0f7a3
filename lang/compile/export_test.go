package compile

import "testing"

// SetDraftSize lets a test share out equations of a few rows.
func SetDraftSize(t *testing.T, size int) {
	usual := draftSize
	draftSize = size
	t.Cleanup(func() { draftSize = usual })
}
