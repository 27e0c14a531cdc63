//go:build !unix

package bridge

import "io/fs"

// ownedByUser cannot tell here, so the default endpoint is refused.
func ownedByUser(fs.FileInfo) bool { return false }
