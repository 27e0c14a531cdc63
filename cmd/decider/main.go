// Command decider runs NDN caching experiments.
package main

import "decider"

func main() { decider.Main() }
