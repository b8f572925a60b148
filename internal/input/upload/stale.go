package upload

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// This file removes the temporary files that a killed process has left. They need
// names, since a FileHeader opens its file by name and a handler may move it. So
// the name says whose the file is:
//
//	mvc-upload-<machine>-<process id>-<run>-<random>

const (
	filePrefix = "mvc-upload-"
	// staleAge is for a file whose process cannot be seen to have ended, as it is
	// another machine's or its id has been used again.
	staleAge = 24 * time.Hour
	// sweepInterval is the least time between two sweeps of a folder.
	sweepInterval = time.Hour
)

// fileName matches the name of a temporary file, which may lack its owner.
var fileName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^` + filePrefix + `(?:([0-9a-f]{16})-(\d+)-[0-9A-Za-z]{8}-)?\d+$`)
})

// ownPrefix begins the names of this process's files.
var ownPrefix = sync.OnceValue(func() string {
	return fmt.Sprintf("%s%s-%d-%s-", filePrefix, machine(), os.Getpid(), rand.Text()[:8])
})

// machine is the same for processes that can see each other by their ids. It is
// random if that cannot be told.
var machine = sync.OnceValue(func() string {
	identity, err := os.Hostname()
	if runtime.GOOS == "linux" { // where containers may share a host's name, and not its ids
		boot, bootErr := os.ReadFile("/proc/sys/kernel/random/boot_id")
		ids, idsErr := os.Readlink("/proc/self/ns/pid")
		identity += string(boot) + ids
		err = errors.Join(err, bootErr, idsErr)
	}
	if err != nil {
		identity = rand.Text()
	}
	sum := sha256.Sum256([]byte(identity))
	return fmt.Sprintf("%x", sum[:8])
})

// sweeps has the time at which each folder was last swept. It is the process's,
// as its applications share their folders.
var sweeps sync.Map

// RemoveStale removes from dir, or else from [os.TempDir], the temporary files of
// processes that have ended, unless it has looked within the hour. A file that it
// cannot remove is another user's, and is left alone.
func RemoveStale(dir string) {
	dir = cmp.Or(dir, os.TempDir())
	if last, swept := sweeps.Load(dir); swept && time.Since(last.(time.Time)) < sweepInterval {
		return
	}
	sweeps.Store(dir, time.Now())
	folder, err := os.Open(dir) //nolint:gosec // the configured folder
	if err != nil {
		return // the upload that needs the folder reports it
	}
	defer func() { _ = folder.Close() }()
	for err == nil {
		var names []string
		names, err = folder.Readdirnames(1024)
		for _, name := range names {
			if isStale(dir, name) {
				_ = os.Remove(filepath.Join(dir, name))
			}
		}
	}
}

func isStale(dir, name string) bool {
	if !strings.HasPrefix(name, filePrefix) || strings.HasPrefix(name, ownPrefix()) {
		return false
	}
	owner := fileName().FindStringSubmatch(name)
	info, err := os.Lstat(filepath.Join(dir, name))
	if owner == nil || err != nil || !info.Mode().IsRegular() {
		return false
	}
	return time.Since(info.ModTime()) > staleAge || (owner[1] == machine() && hasEnded(owner[2]))
}

// hasEnded reports whether this machine surely has no process with the id.
func hasEnded(id string) bool {
	pid, err := strconv.Atoi(id)
	if err != nil {
		return false
	}
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer func() { _ = process.Release() }()
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone) // signal 0 only asks
}
