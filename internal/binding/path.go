package binding

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxName is the most bytes of a name that are sent back. A client can make a
// name as long as it likes, by a map's key or an unknown one.
const maxName = 200

// MaxPath is more than [ClipName] keeps. A builder may stop there, so that a
// long key costs no more than a short one for each of the values below it.
const MaxPath = 256

// Path builds the name of a field in an error, such as items[2].prices[eur].
// Its methods append, so the paths of siblings can share their parent's buffer.
// Every field is stored with a dot before it, and String drops the first.
type Path []byte

// Field appends the name of a struct's field.
func (p Path) Field(name string) Path { return append(append(p, '.'), name...) }

// Index appends the position of a list's element.
func (p Path) Index(i int) Path {
	return append(strconv.AppendInt(append(p, '['), int64(i), 10), ']')
}

// Key appends a map's key, or an index as a client sent it.
func (p Path) Key(text string) Path { return append(append(append(p, '['), ClipName(text)...), ']') }

func (p Path) String() string { return string(p.Bytes()) }

// Bytes is String without a copy.
func (p Path) Bytes() []byte { return bytes.TrimPrefix(p, []byte(".")) }

// Before serves a reader that builds a path from the inside out, as it leaves
// each level. It puts p before inner, which is "" or an earlier result of
// Before. [FinishPath] turns the last result into the name.
func (p Path) Before(inner string) string {
	path := string(p) + inner
	return path[:min(len(path), MaxPath)]
}

// FinishPath returns the name of a path that [Path.Before] has built.
func FinishPath(path string) string { return ClipName(strings.TrimPrefix(path, ".")) }

// JoinPath joins two finished names, either of which may be empty.
func JoinPath(outer, inner string) string {
	if outer == "" || inner == "" || inner[0] == '[' {
		return outer + inner
	}
	return outer + "." + inner
}

// PathWithin reports whether name is outer or lies below it.
func PathWithin(name, outer string) bool {
	rest, ok := strings.CutPrefix(name, outer)
	return ok && (outer == "" || rest == "" || rest[0] == '.' || rest[0] == '[')
}

// ClipName shortens a name that is too long to send back.
func ClipName(name string) string {
	if len(name) <= maxName {
		return name
	}
	end := maxName
	for end > 0 && !utf8.RuneStart(name[end]) {
		end--
	}
	return name[:end] + "…"
}
