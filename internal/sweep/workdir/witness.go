package workdir

import (
	"errors"
	"os"
	"path/filepath"
	"time"
)

// longAgo is the access time of all that is staged, so that any use shows.
var longAgo = time.Unix(1, 0)

// showsReads tries whether the file system keeps access times.
func showsReads(dir string) bool {
	file, link := filepath.Join(dir, "probe"), filepath.Join(dir, "probe-link")
	if errors.Join(os.WriteFile(file, []byte("x"), 0o600), os.Symlink(file, link)) != nil {
		return false
	}
	forgetUse(file)
	forgetUse(link)
	if wasUsed(file) || wasUsed(link) {
		return false
	}
	_, err := os.ReadFile(link)
	return err == nil && wasUsed(file) && wasUsed(link)
}

// newRelay makes a folder on a file system that keeps access times, if there is one. A
// link that leads through it shows its use, wherever the link itself lies.
func newRelay() string {
	for _, parent := range []string{os.TempDir(), "/dev/shm"} {
		parent, _ = filepath.Abs(parent)
		dir, err := os.MkdirTemp(parent, "decider-links-")
		if err != nil {
			continue
		}
		if showsReads(dir) {
			return dir
		}
		_ = os.RemoveAll(dir)
	}
	return ""
}

// used reports whether the program is seen to have read the entry, or followed its link.
func (e entry) used() bool { return e.witness != "" && wasUsed(e.witness) }
