// Package strategies registers the built-in strategies and replacement policies.
// Import it for that effect. The five papers' schemes have a folder each, and the
// rest share baselines and replacement. They use only
// what package decisions offers to any author.
package strategies

import (
	// These register themselves.
	_ "decider/strategies/baselines"
	_ "decider/strategies/ccmcm"
	_ "decider/strategies/cdbpc"
	_ "decider/strategies/cpbsc"
	_ "decider/strategies/dcds"
	_ "decider/strategies/learned"
	_ "decider/strategies/replacement"
	_ "decider/strategies/ucc"
)
