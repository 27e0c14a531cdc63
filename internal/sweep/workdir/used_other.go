//go:build !linux

package workdir

func forgetUse(string) {}

func wasUsed(string) bool { return false }
