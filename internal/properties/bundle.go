package properties

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/locales"
)

// Ext ends the name of every file.
const Ext = ".properties"

// Bundle reads base.properties, under language.Und, and its translations:
// base_de.properties, base_de_CH.properties and so on. base may have a folder.
//
// Any of the files may be missing. If all are, the error wraps fs.ErrNotExist.
// A file that only looks like a translation is an error too, not passed over.
func Bundle(fsys fs.FS, base string) (map[language.Tag]map[string]string, error) {
	dir, base := path.Split(base)
	stems, err := Stems(fsys, path.Clean(dir))
	if err != nil {
		return nil, err
	}
	var own []string
	for _, stem := range stems {
		if stem == base || strings.HasPrefix(stem, base+"_") || isMisnamed(stem, base) {
			own = append(own, stem)
		}
	}
	if len(own) == 0 {
		return nil, missingError{fsys, dir, base}
	}
	return Translations(fsys, dir, base, own)
}

// Stems lists, in order and without their extension, the .properties files in
// a folder. Hidden files, which editors and archivers leave, do not count.
func Stems(fsys fs.FS, dir string) ([]string, error) {
	if fsys == nil {
		return nil, errors.New("its file system is nil; pass one, such as an embed.FS")
	}
	files, err := fs.ReadDir(fsys, dir)
	var stems []string
	for _, file := range files {
		if stem, ok := strings.CutSuffix(file.Name(), Ext); ok && !file.IsDir() && file.Name()[0] != '.' {
			stems = append(stems, stem)
		}
	}
	return stems, err
}

// Translations reads the files of one bundle, given by their stems.
func Translations(fsys fs.FS, dir, base string, stems []string) (map[language.Tag]map[string]string, error) {
	bundle, names := map[language.Tag]map[string]string{}, map[language.Tag]string{}
	var errs []error
	for _, stem := range stems {
		name := path.Join(dir, stem+Ext)
		tag, ok := languageOf(stem, base)
		switch {
		case !ok:
			errs = append(errs, fmt.Errorf("%s: its name has no language; name it like %[2]s_de%[3]s or %[2]s_de_CH%[3]s", name, base, Ext))
		case names[tag] != "":
			errs = append(errs, fmt.Errorf("%s: it is for %s, as %s is; keep one", name, tag, names[tag]))
		default:
			values, err := Load(fsys, name)
			bundle[tag] = values
			names[tag] = name
			errs = append(errs, err)
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return bundle, nil
}

// languageOf returns the language of the file stem in the bundle base, which
// is language.Und for base itself, and whether it belongs to that bundle.
func languageOf(stem, base string) (language.Tag, bool) {
	if suffix, ok := strings.CutPrefix(stem, base+"_"); ok {
		return locales.Parse(suffix)
	}
	return language.Und, stem == base
}

// isMisnamed reports whether stem is like messages-de, messages.de or Messages_de.
func isMisnamed(stem, base string) bool {
	if len(stem) < len(base) || !strings.EqualFold(stem[:len(base)], base) {
		return false
	}
	suffix := stem[len(base):]
	if suffix == "" {
		return true
	}
	_, ok := locales.Parse(suffix[1:])
	return ok && strings.Contains("_-.", suffix[:1])
}

// Missing returns the error for a bundle that is not at the root of fsys. It
// wraps fs.ErrNotExist.
func Missing(fsys fs.FS, base string) error { return missingError{fsys, "", base} }

type missingError struct {
	fsys      fs.FS
	dir, base string
}

func (missingError) Unwrap() error { return fs.ErrNotExist }

func (e missingError) Error() string {
	name := e.dir + e.base + Ext
	// An embed.FS keeps the folders of its files, which is the usual cause.
	for _, folders := range []string{"*/", "*/*/", "*/*/*/"} {
		for _, pattern := range []string{name, e.dir + e.base + "_*" + Ext} {
			if found, _ := fs.Glob(e.fsys, folders+pattern); len(found) > 0 {
				folder := strings.TrimSuffix(path.Dir(found[0])+"/", "/"+e.dir)
				return fmt.Sprintf("%s is not at the root of its file system; pass fs.Sub(fsys, %q)", found[0], folder)
			}
		}
	}
	return fmt.Sprintf("its file system has no %s; add it, or pass the folder that has it, with fs.Sub", name)
}
