// Package audit holds only tests. All engines share the metrics, so their agreement says
// nothing of those. These tests draw experiments at random, recount each figure from a
// log of packets with code of their own, and hold the results to laws.
//
// -seeds sets how many experiments each test draws, and -first the seed to begin with.
package audit
