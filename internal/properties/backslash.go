package properties

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Warnings returns, joined, what the files that match some patterns of [fs.Glob] would lose in silence.
func Warnings(fsys fs.FS, patterns ...string) error {
	var warnings []error
	for _, pattern := range patterns {
		names, _ := fs.Glob(fsys, pattern)
		for _, name := range names {
			if !strings.HasPrefix(name, ".") {
				warnings = append(warnings, FileWarnings(fsys, name))
			}
		}
	}
	return errors.Join(warnings...)
}

// BundleWarnings is [Warnings] for the files of a [Bundle].
func BundleWarnings(fsys fs.FS, base string) error {
	return Warnings(fsys, base+Ext, base+"_*"+Ext)
}

// FileWarnings returns, joined, a warning for each entry with a backslash that was not
// meant as an escape. A file that cannot be read has none, as [Load] reports that.
func FileWarnings(fsys fs.FS, name string) error {
	data, _ := fs.ReadFile(fsys, name)
	var warnings []error
	for e := range entries(lineEnds.Replace(string(data))) {
		if at := strayBackslash(e.text); at >= 0 {
			next, _ := utf8.DecodeRuneInString(e.text[at+1:])
			warnings = append(warnings, fmt.Errorf(`%s:%d: \%c loses its backslash; write \\ for a backslash, or / in a path`, name, e.lineOf(at), next))
		}
	}
	return errors.Join(warnings...)
}

// drivePath finds a value that begins as a path on Windows does. There even the \t of
// C:\temp is no escape. Other letters are left out, for the sake of texts such as Q:\n.
var drivePath = regexp.MustCompile(`^[^\s=:]+(?:\s*[=:]\s*|\s+)[C-Hc-h]\\?:(\\)[^\\]`)

// strayBackslash returns the offset of an entry's first backslash that escapes nothing,
// or -1. One before punctuation does not count, as many write those to be safe.
func strayBackslash(entry string) int {
	if at := drivePath.FindStringSubmatchIndex(entry); at != nil {
		return at[2]
	}
	escaped := false
	for i, r := range entry {
		if escaped && (unicode.IsLetter(r) || unicode.IsDigit(r)) && !strings.ContainsRune("tnrfu", r) {
			return i - 1
		}
		escaped = !escaped && r == '\\'
	}
	return -1
}
