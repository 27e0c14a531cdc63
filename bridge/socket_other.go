//go:build !linux

package bridge

import "net"

func takeOver(conn net.Conn) carrier { return portable{conn} }
