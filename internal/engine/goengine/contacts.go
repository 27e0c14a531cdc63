package goengine

import (
	"slices"

	"decider/internal/model"
	"decider/internal/model/route"
)

// floodedFaces returns lists that contacts may change.
func floodedFaces(world *model.World, facesOf [][]int32) [][]int32 {
	if !world.Flood || !world.Graph.Changing() {
		return facesOf
	}
	own := make([][]int32, len(facesOf))
	for node, faces := range facesOf {
		own[node] = slices.Clone(faces)
	}
	return own
}

// contact has a link exist, with a delay, or cease to.
func (e *simulation) contact(a *model.Action) {
	exists := a.At != model.NoContact
	for _, id := range [...]int32{a.Face, a.Face ^ 1} {
		f := &e.faces[id]
		f.absent = !exists
		if exists {
			f.delay = a.At
		}
		if e.world.Flood {
			e.flooded[f.node] = route.WithFace(e.flooded[f.node], id, exists)
		}
	}
}
