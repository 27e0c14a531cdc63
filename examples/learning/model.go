package main

import (
	"encoding/json"
	"fmt"
	"os"
)

const (
	modelVersion = 1
	heats        = 8
	distances    = 4
)

// model records what copies have been worth, by the situation in which they were stored.
type model struct {
	Version int `json:"version"`
	// Outcomes is indexed by how much the object was in demand at the node, and by the
	// hops that its Data had come.
	Outcomes [heats][distances]outcome `json:"outcomes"`
}

type outcome struct {
	HopsSaved float64 `json:"hops_saved"`
	Seconds   float64 `json:"seconds"` // for which the copies took room
}

func (o *outcome) add(other outcome) {
	o.HopsSaved += other.HopsSaved
	o.Seconds += other.Seconds
}

// worth is in hops saved for each second of room, and 0 for what was never tried.
func (o *outcome) worth() float64 { return o.HopsSaved / max(o.Seconds, 1) }

func (m *model) load(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(content, m); err != nil {
		return fmt.Errorf("%s is not a model: %w", path, err)
	}
	if m.Version != modelVersion {
		return fmt.Errorf("%s is not a model of version %d", path, modelVersion)
	}
	return nil
}

func (m *model) save(path string) error {
	m.Version = modelVersion
	content, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o644)
}
