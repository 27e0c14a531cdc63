//go:build !linux

package session

import "net"

// Code lists the client's program and its libraries, which this system does not tell.
func (Client) Code() []string { return nil }

func peerOf(net.Conn) int32 { return 0 }
