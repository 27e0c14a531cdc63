// Package strategies registers the built-in strategies and replacement policies.
// Import it for that effect. Each strategy is one file or folder, and uses only
// what package decisions offers to any author.
package strategies

import (
	// These register themselves.
	_ "decider/strategies/ccmcm"
	_ "decider/strategies/replacement"
	_ "decider/strategies/ucc"
)
