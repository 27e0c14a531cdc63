package workdir

import "golang.org/x/sys/unix"

// forgetUse sets a link's own access time back. If it cannot, showsReads finds that out.
func forgetUse(path string) {
	times := []unix.Timespec{unix.NsecToTimespec(longAgo.UnixNano()), {Nsec: unix.UTIME_OMIT}}
	_ = unix.UtimesNanoAt(unix.AT_FDCWD, path, times, unix.AT_SYMLINK_NOFOLLOW)
}

// wasUsed reports whether a file has been read, or a link followed.
func wasUsed(path string) bool {
	var stat unix.Stat_t
	return unix.Lstat(path, &stat) == nil && stat.Atim.Nano() != longAgo.UnixNano()
}
