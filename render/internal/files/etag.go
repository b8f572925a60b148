package files

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"strings"
	"sync"
	"time"
)

const (
	// maxHashed is the size past which a file that has a time is tagged by that
	// and its size, so that nobody waits while a film is hashed.
	maxHashed = 16 << 20
	maxETags  = 8192
	// timeResolution is the coarsest resolution of file times. Within it, a file can
	// change again and keep its time, so the tag of so new a file is not cached.
	timeResolution = 2 * time.Second
)

// etags makes strong entity tags from the content of files, so that they agree
// between servers and across builds that reset times. It remembers one for each
// file that exists, up to maxETags; a request for a missing file adds nothing.
type etags struct {
	mu    sync.RWMutex
	known map[string]tagged
}

type tagged struct {
	version version
	etag    string
}

// version is what changes when a file does.
type version struct{ size, modified, changed int64 }

// of returns the tag of a file, and leaves its content at the start.
func (e *etags) of(name string, info fs.FileInfo, content io.ReadSeeker) (string, error) {
	modified, changed := info.ModTime(), changeTime(info)
	if info.Size() > maxHashed && modified.Unix() > 0 {
		return fmt.Sprintf(`"%x-%x"`, modified.UnixNano(), info.Size()), nil
	}
	v := version{info.Size(), modified.UnixNano(), changed.UnixNano()}
	e.mu.RLock()
	known, ok := e.known[name]
	e.mu.RUnlock()
	if ok && known.version == v {
		return known.etag, nil
	}
	settled := !changed.IsZero() && time.Since(changed).Abs() > timeResolution
	cacheable := settled || isEmbedded(info)
	etag, err := hash(content)
	if err == nil && cacheable {
		e.remember(name, tagged{v, etag})
	}
	return etag, err
}

func (e *etags) remember(name string, t tagged) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.known == nil {
		e.known = map[string]tagged{}
	}
	for other := range e.known { // evict at random until there is room
		if len(e.known) < maxETags {
			break
		}
		delete(e.known, other)
	}
	// The name is a piece of the request's path, which it would keep alive.
	e.known[strings.Clone(name)] = t
}

// isEmbedded reports whether the file is an embed.FS's, which has no time but
// cannot change. It asks the file because fs.Sub hides the file system's type.
func isEmbedded(info fs.FileInfo) bool {
	t := reflect.TypeOf(info)
	return t.Kind() == reflect.Pointer && t.Elem().PkgPath() == "embed"
}

func hash(content io.ReadSeeker) (string, error) {
	sum := sha256.New()
	if _, err := io.Copy(sum, content); err != nil {
		return "", err
	}
	_, err := content.Seek(0, io.SeekStart)
	return `"` + base64.RawURLEncoding.EncodeToString(sum.Sum(nil)[:18]) + `"`, err
}
