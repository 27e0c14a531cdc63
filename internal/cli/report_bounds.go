package cli

import (
	"context"

	"decider/internal/output/results"
)

// keepBounds works out the bounds that the folder lacks for these runs.
func (a *app) keepBounds(context.Context, *results.Folder, []results.Record) {}
