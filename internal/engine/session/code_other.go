//go:build !linux

package session

// Code lists the client's program and its libraries, which this system does not tell.
func (Client) Code() []string { return nil }
