package session

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Code lists the client's program and its libraries, but for the system's own. It is
// empty where the system does not tell.
func (c Client) Code() []string {
	mappings, err := os.ReadFile(fmt.Sprintf("/proc/%d/maps", c.pid))
	if err != nil {
		return nil
	}
	var paths []string
	for line := range strings.Lines(string(mappings)) {
		fields, start := strings.Fields(line), strings.IndexByte(line, '/')
		if start < 0 || !strings.Contains(fields[1], "x") {
			continue
		}
		path := strings.TrimSuffix(line[start:], "\n")
		system := strings.HasPrefix(path, "/usr/lib") || strings.HasPrefix(path, "/lib")
		if (!system || strings.HasPrefix(filepath.Base(path), "libns3")) && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// peerOf returns the process at the other end of a Unix socket, or 0.
func peerOf(conn net.Conn) (pid int32) {
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return 0
	}
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			if peer, err := syscall.GetsockoptUcred(int(fd), syscall.SOL_SOCKET, syscall.SO_PEERCRED); err == nil {
				pid = peer.Pid
			}
		})
	}
	return pid
}
