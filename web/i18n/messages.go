package i18n

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/web"
)

const base = "messages"

// Messages reads messages.properties, messages_de.properties,
// messages_de_CH.properties and so on from the root of fsys, and offers their
// languages. The first file is in the language fallback, which is the default.
//
// A code that a language lacks is looked for in its parents (de-CH, then de),
// and then in fallback. {0} in a text is the first argument; apostrophes and
// other braces are literal.
//
// The keys code.zero, code.one, code.two, code.few, code.many and code.other
// are the plural forms of code. The first argument that is a number, or a string
// that holds one, chooses among them by the rules of the file's language.
//
// Under Config.Development, a change to the files shows at the next request.
//
// Arguments are printed as by fmt.Sprint, with pointers followed, nothing for nil and
// no exponents. A request for a region that is not offered gets its language, else
// another region with the same script: one of its group (es-MX for es-AR), else the
// language's main one, else the first.
func Messages(fsys fs.FS, fallback language.Tag) web.MessageSource {
	m := &messages{Origin: component.Origin{Site: diag.Caller("i18n.Messages")}}
	m.Err = m.load(fsys, fallback)
	m.FS = fsys
	m.Load = func() (web.MessageSource, error) {
		fresh := new(messages)
		return fresh, fresh.load(fsys, fallback)
	}
	return m
}

type messages struct {
	component.Origin
	properties.Files[web.MessageSource]
	languages []language.Tag
	offer     *locales.Offer // of languages
	// searched has, for each of languages, the files to look in, in order.
	searched [][]*file
}

// file is the texts of one file, by key.
type file struct {
	language language.Tag
	texts    map[string]string
	// plurals are the codes that have a key for some plural form.
	plurals map[string]bool
}

func (m *messages) load(fsys fs.FS, fallback language.Tag) error {
	if len(locales.Parents(fallback)) == 0 {
		return errors.New("its fallback is no language; pass that of messages.properties, such as language.English")
	}
	bundle, err := properties.Bundle(fsys, base)
	if err != nil {
		return err
	}
	m.Warning = properties.BundleWarnings(fsys, base)
	m.languages = []language.Tag{fallback}
	files := map[language.Tag][]*file{}
	var errs []error
	byName := func(a, b language.Tag) int { return strings.Compare(a.String(), b.String()) }
	for _, tag := range slices.SortedFunc(maps.Keys(bundle), byName) {
		errs = append(errs, checkTexts(tag, bundle[tag]))
		if tag == language.Und {
			continue
		}
		files[tag] = []*file{newFile(tag, bundle[tag])}
		if tag != fallback {
			m.languages = append(m.languages, tag)
		}
	}
	if texts, ok := bundle[language.Und]; ok {
		files[fallback] = append(files[fallback], newFile(fallback, texts))
	}
	m.offer = locales.NewOffer(m.languages)
	m.searched = make([][]*file, len(m.languages))
	for i, tag := range m.languages {
		for _, parent := range slices.Concat(locales.Parents(tag), locales.Parents(fallback)) {
			m.searched[i] = append(m.searched[i], files[parent]...)
		}
	}
	if len(m.defaultFiles()) == 0 {
		errs = append(errs, fmt.Errorf("no file is in its fallback language, %s; add messages.properties", fallback))
	}
	return errors.Join(errs...)
}

func newFile(tag language.Tag, texts map[string]string) *file {
	f := &file{tag, texts, map[string]bool{}}
	for key := range texts {
		if dot := strings.LastIndexByte(key, '.'); dot >= 0 && slices.Contains(formSuffixes[:], key[dot:]) {
			f.plurals[key[:dot]] = true
		}
	}
	return f
}

func (m *messages) Languages() []language.Tag { return slices.Clone(m.languages) }

func (m *messages) Message(tag language.Tag, code string, args ...any) (string, bool) {
	if len(m.languages) == 0 { // it failed to load, which mvc.New reports
		return "", false
	}
	at := slices.Index(m.languages, tag)
	if at < 0 {
		tag, _ = m.offer.Find(tag)
		at = max(0, slices.Index(m.languages, tag))
	}
	for _, f := range m.searched[at] {
		if text, ok := f.text(code, args); ok {
			return fill(text, args), true
		}
	}
	return "", false
}

func (f *file) text(code string, args []any) (string, bool) {
	if !f.plurals[code] {
		text, ok := f.texts[code]
		return text, ok
	}
	// Without a count, the plain key comes first: beside the key species,
	// species.other may be a text of its own and not a plural form.
	keys := []string{code, code + otherSuffix}
	if suffix, counted := pluralSuffix(f.language, args); counted {
		keys = []string{code + suffix, code + otherSuffix, code}
	}
	for _, key := range keys {
		if text, ok := f.texts[key]; ok {
			return text, true
		}
	}
	return "", false
}
