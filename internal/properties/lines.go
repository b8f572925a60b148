package properties

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

const bom = "\ufeff"

// checkEncoding finds the first sign that text was not saved as UTF-8.
func checkEncoding(text string) *syntaxError {
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		return syntaxErrorf(0, "the file is UTF-16; save it as UTF-8")
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return syntaxErrorf(at, "the file has NUL bytes, as UTF-16 does; save it as UTF-8")
	}
	switch at := strings.IndexRune(text, utf8.RuneError); {
	case at < 0:
		return nil
	case strings.HasPrefix(text[at:], string(utf8.RuneError)):
		return syntaxErrorf(at, "a character was lost in a change of encoding, which left U+FFFD; type it again, and save the file as UTF-8")
	default:
		return syntaxErrorf(at, "the byte 0x%02X is not UTF-8, so the file may be Latin-1; save it as UTF-8", text[at])
	}
}

// entry is a logical line: a key and a value, with their escapes.
type entry struct {
	text   string
	line   int   // where it begins, from 1
	breaks []int // the offsets in text at which further lines begin
}

func (e entry) lineOf(offset int) int {
	before, _ := slices.BinarySearch(e.breaks, offset+1)
	return e.line + before
}

// entries yields the logical lines of text, whose lines end in \n. A line that
// ends in an odd number of backslashes continues on the next, unless it is a comment.
func entries(text string) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		var joined strings.Builder
		var e entry
		number := 0
		// The last, empty line ends an entry that the file leaves open.
		for line := range strings.SplitSeq(text+"\n", "\n") {
			number++
			// Files that were concatenated have a BOM further down, too.
			line = strings.TrimLeft(line, blank+bom)
			switch {
			case joined.Len() > 0:
				e.breaks = append(e.breaks, joined.Len())
			case line == "" || line[0] == '#' || line[0] == '!':
				continue
			default:
				e = entry{line: number}
			}
			if backslashes := len(line) - len(strings.TrimRight(line, `\`)); backslashes%2 == 1 {
				joined.WriteString(line[:len(line)-1])
				continue
			}
			e.text = joined.String() + line
			joined.Reset()
			if !yield(e) {
				return
			}
		}
	}
}
