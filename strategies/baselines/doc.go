// Package baselines holds the strategies that new ones are compared with, one to a file.
package baselines
