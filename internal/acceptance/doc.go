// Package acceptance holds the tests that need several engines, or the whole tool.
// Those that need a simulator skip, saying so, where it is not installed.
package acceptance
