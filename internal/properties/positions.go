package properties

import (
	"io/fs"
	"strconv"

	"golang.org/x/text/language"
)

// Positions returns the file and the line of each key in one language of a bundle at the root of fsys.
func Positions(fsys fs.FS, base string, tag language.Tag) map[string]string {
	positions := map[string]string{}
	stems, _ := Stems(fsys, ".") // Bundle has reported what cannot be read
	for _, stem := range stems {
		if own, ok := languageOf(stem, base); !ok || own != tag {
			continue
		}
		data, _ := fs.ReadFile(fsys, stem+Ext)
		for e := range entries(lineEnds.Replace(string(data))) {
			key, _, _ := split(e.text)
			positions[key] = stem + Ext + ":" + strconv.Itoa(e.line)
		}
	}
	return positions
}
