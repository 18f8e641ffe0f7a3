package policy

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"hmlc/internal/diag"
	"hmlc/internal/results"
	"hmlc/internal/stage"
	"hmlc/internal/work"
)

// Checkpoint keeps a method's working state in a file. With no path it does nothing.
type Checkpoint struct {
	path   string
	header storedCheckpoint
	due    time.Time
}

type storedCheckpoint struct {
	Name        string         `json:"name"`
	Fingerprint string         `json:"fingerprint"`
	Sources     []storedSource `json:"sources"`
	Settings    string         `json:"settings"`
	State       []byte         `json:"state"`
}

const checkpointInterval = 2 * time.Second

// NewCheckpoint ties a file to a program and to the settings, in words, that shape its answer.
func NewCheckpoint(path string, program *stage.Program, settings string) *Checkpoint {
	c := &Checkpoint{path: path, header: storedCheckpoint{Name: program.Name, Fingerprint: program.OwnFingerprint, Settings: settings}}
	for _, source := range program.Sources {
		c.header.Sources = append(c.header.Sources, storedSource(source))
	}
	return c
}

// Resume reads the state that an earlier run left. It is nil where there is no file.
func Resume[State any](c *Checkpoint) (*State, error) {
	if _, err := os.Stat(c.path); c.path == "" || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	data, err := read(c.path, "checkpoint")
	if err != nil {
		return nil, err
	}
	var found storedCheckpoint
	if err := unseal(data, c.path, "checkpoint", &found); err != nil {
		return nil, err
	}
	if err := c.match(found); err != nil {
		return nil, err.Fix("it was left as it is: go back to what it was made with to resume it (--iterations and --time-limit may differ), " +
			"or name another checkpoint file to start afresh")
	}
	state, err := work.Decode[State](found.State)
	if err != nil {
		return nil, damaged(c.path, "checkpoint", err.Error())
	}
	return &state, nil
}

func (c *Checkpoint) match(found storedCheckpoint) *diag.Error {
	place := diag.Place{File: c.path}
	switch {
	case found.Name != c.header.Name:
		return diag.Errorf(place, "cannot resume: the checkpoint is of stage block %s, not %s", found.Name, c.header.Name)
	case found.Fingerprint != c.header.Fingerprint:
		var changed []string
		for _, source := range c.header.Sources {
			if !slices.Contains(found.Sources, source) && !results.Source(source).InLibrary() {
				changed = append(changed, source.Path)
			}
		}
		which := ""
		if len(changed) > 0 {
			which = " (" + strings.Join(changed, ", ") + ")"
		}
		return diag.Errorf(place, "cannot resume: the model or its data changed since the checkpoint was written%s", which)
	case found.Settings != c.header.Settings:
		return diag.Errorf(place, "cannot resume: the checkpoint was made with %s, and this run has %s", found.Settings, c.header.Settings)
	}
	return nil
}

// Offer saves the state if a save is due. The first is due at once, so that a bad path is found before the work is done.
func (c *Checkpoint) Offer(state any) error {
	if time.Now().Before(c.due) {
		return nil
	}
	return c.Save(state)
}

// Save writes the state whole or not at all.
func (c *Checkpoint) Save(state any) (err error) {
	if c.path == "" {
		return nil
	}
	began, content := time.Now(), c.header
	if content.State, err = work.Encode(state); err != nil {
		return err
	}
	err = write(c.path, "checkpoint", content)
	c.due = time.Now().Add(max(checkpointInterval, 50*time.Since(began)))
	return err
}
