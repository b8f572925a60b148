package assets

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	hashDigits = 16
	// maxCached bounds a catalog, since on some file systems one file has any number of names.
	maxCached = 16384
	// timeResolution is the coarsest resolution of file times. Within it, a file can change and keep its time.
	timeResolution = 2 * time.Second
	// recheckAfter is how long pages link to an asset without a look at its files, outside Development.
	recheckAfter = time.Second
)

// catalog knows the hashes of one route's files. It reads a file when it is first asked for, and again after a change.
type catalog struct {
	fsys        fs.FS
	prefix      string // Config.Prefix, without a trailing slash
	base        string // the route's path, such as /assets/
	development bool

	mu     sync.RWMutex
	assets map[string]*asset

	// building lets one request at a time read files, so that many do not hash the same one. It guards sources.
	building sync.Mutex
	sources  map[string]*source
}

// asset is a file as it is served. Only checkedAt changes.
type asset struct {
	name, hashedName string
	url              string
	rewritten        []byte    // nil unless it is a stylesheet that refers to other assets
	sources          []*source // what its hash depends on, beginning with itself
	// checkedAt is when a link to it last had its files looked at, or nil.
	checkedAt atomic.Pointer[time.Time]
}

// source is a file as it was read. It never changes.
type source struct {
	name   string
	info   fs.FileInfo // nil for a missing file that a stylesheet refers to
	readAt time.Time
	digest []byte
	text   string // of a stylesheet
	links  []link // of a stylesheet
}

// linked returns the asset to link to. Outside Development it looks at the files once in recheckAfter,
// and keeps the link to one that has gone, as during a build, rather than fail the page.
func (c *catalog) linked(name string) (*asset, error) {
	known := c.cached(name)
	if known == nil || c.development {
		return c.current(name)
	}
	if at := known.checkedAt.Load(); at != nil && time.Since(*at) < recheckAfter {
		return known, nil
	}
	known.checkedAt.Store(new(time.Now()))
	if a, err := c.current(name); err == nil {
		return a, nil
	}
	return known, nil
}

// current returns the asset as the files are now, so that new content is never sent under an old hash.
func (c *catalog) current(name string) (*asset, error) {
	if a := c.cached(name); a != nil && !slices.ContainsFunc(a.sources, c.mayHaveChanged) {
		return a, nil
	}
	if regularFile(c.fsys, name) == nil {
		return nil, fs.ErrNotExist
	}
	c.building.Lock()
	defer c.building.Unlock()
	a, err := c.build(name)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.assets = put(c.assets, a.name, a)
	return a, nil
}

func (c *catalog) cached(name string) *asset {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.assets[name]
}

// put adds an entry to a cache, which begins anew when it is full.
func put[V any](cache map[string]V, key string, value V) map[string]V {
	if cache == nil || len(cache) >= maxCached {
		cache = map[string]V{}
	}
	cache[key] = value
	return cache
}

// mayHaveChanged goes by the file's size and time. In Development it distrusts a time that is missing, or too recent to tell.
func (c *catalog) mayHaveChanged(s *source) bool {
	now := regularFile(c.fsys, s.name)
	if now == nil || s.info == nil {
		return (now == nil) != (s.info == nil)
	}
	modified := now.ModTime()
	if now.Size() != s.info.Size() || !modified.Equal(s.info.ModTime()) {
		return true
	}
	return c.development && (modified.IsZero() || s.readAt.Sub(modified) < timeResolution)
}

// build reads a file and all that it refers to.
func (c *catalog) build(name string) (*asset, error) {
	read := map[string]*source{}
	if err := c.readAll(strings.Clone(name), read); err != nil { // a piece of a request would keep all of it alive
		return nil, err
	}
	own := read[name]
	if own.info == nil {
		return nil, fs.ErrNotExist
	}
	a := &asset{name: own.name, hashedName: hashedName(own, read), sources: reachable(own, read)}
	a.url = escapePath(c.prefix + c.base + a.hashedName)
	a.rewritten = rewrite(own.text, own.links, func(target string) string {
		if read[target].info == nil {
			return ""
		}
		return hashedName(read[target], read)
	})
	return a, nil
}

// readAll adds a file to read, and those that it refers to, directly or not.
func (c *catalog) readAll(name string, read map[string]*source) error {
	if read[name] != nil {
		return nil
	}
	s := c.sources[name]
	if s == nil || c.mayHaveChanged(s) {
		var err error
		s, err = c.readFile(name)
		if err != nil {
			return err
		}
		c.sources = put(c.sources, name, s)
	}
	read[name] = s
	for _, l := range s.links {
		if err := c.readAll(l.target, read); err != nil {
			return err
		}
	}
	return nil
}

func (c *catalog) readFile(name string) (*source, error) {
	s := &source{name: name, readAt: time.Now(), info: regularFile(c.fsys, name)}
	if s.info == nil {
		return s, nil
	}
	file, err := c.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it is only read
	sum := sha256.New()
	var text strings.Builder
	var to io.Writer = sum
	if isStylesheet(name) {
		to = io.MultiWriter(sum, &text)
	}
	if _, err := io.Copy(to, file); err != nil {
		return nil, err
	}
	s.digest = sum.Sum(nil)
	s.text = text.String()
	s.links = c.linksOf(name, s.text)
	return s, nil
}

// reachable returns first and what it refers to, directly or not, in an order that depends only on the files.
func reachable(first *source, read map[string]*source) []*source {
	list := []*source{first}
	seen := map[string]bool{first.name: true}
	for i := 0; i < len(list); i++ {
		for _, l := range list[i].links {
			if !seen[l.target] {
				seen[l.target] = true
				list = append(list, read[l.target])
			}
		}
	}
	return list
}

// hashedName puts a hash before the extension of s's name. It covers the files that s can reach
// as they were read, and not as they are rewritten, so stylesheets may import each other in a circle.
func hashedName(s *source, read map[string]*source) string {
	sum := sha256.New()
	for _, each := range reachable(s, read) {
		fmt.Fprintf(sum, "%x,", each.digest)
	}
	extension := path.Ext(s.name)
	return fmt.Sprintf("%s-%x%s", strings.TrimSuffix(s.name, extension), sum.Sum(nil)[:hashDigits/2], extension)
}

// withoutHash is the reverse of hashedName. It returns "", which is no file's name, if hashed has no room for a hash.
func withoutHash(hashed string) string {
	extension := path.Ext(hashed)
	dash := len(hashed) - len(extension) - hashDigits - 1
	if dash < 1 || hashed[dash] != '-' {
		return ""
	}
	return hashed[:dash] + extension
}

// regularFile describes a file that mvc.Static would serve, and returns nil for any other name.
func regularFile(fsys fs.FS, name string) fs.FileInfo {
	if !fs.ValidPath(name) || strings.ContainsAny(name, "\\\x00") || slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
		return nil
	}
	info, err := fs.Stat(fsys, name)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

func isHidden(segment string) bool {
	return strings.HasPrefix(segment, ".") && segment != ".well-known"
}

// escapePath leaves only slashes, letters, digits and -._~ as they are, so a name is text wherever its URL is put.
func escapePath(name string) string { return pathEscapes.Replace(url.QueryEscape(name)) }

var pathEscapes = strings.NewReplacer("+", "%20", "%2F", "/")
