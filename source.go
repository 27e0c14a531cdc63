package decider

import "embed"

// source is this module, which `decider new` hands out. A test fails if a package,
// or a file that one embeds, is missing here.
//
//go:embed go.mod go.sum *.go bridge cmd decisions internal ns3-scenarios strategies strategytest validation
var source embed.FS
