// This program is the whole of Decider, plus a strategy that learns across runs.
// README.md shows how to train and judge it.
package main

import "decider"

func main() { decider.Main() }
