//go:build !linux

package session

import "os"

func awaitTurn(*os.File) {}
