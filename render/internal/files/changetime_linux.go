package files

import (
	"io/fs"
	"syscall"
	"time"
)

// changeTime returns when a file last changed. For one on disk that is the
// time of its inode, which a copy that keeps the modification time still moves.
func changeTime(info fs.FileInfo) time.Time {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return time.Unix(stat.Ctim.Unix())
	}
	return info.ModTime()
}
