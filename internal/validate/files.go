package validate

import (
	"fmt"
	"mime/multipart"
	"reflect"
	"slices"
	"strings"

	"github.com/gabriel-vasile/mimetype"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

// The rules for uploaded files.
const (
	ruleMaxSize  = "maxsize"
	ruleFileType = "filetype"
)

var fileHeaderType = reflect.TypeFor[multipart.FileHeader]()

func isFileRule(name string) bool { return name == ruleMaxSize || name == ruleFileType }

func buildMaxSize(c *compiler, r rule, on target, cl *clause) error {
	limit, err := tags.Size(r.param)
	if err != nil {
		return badParam(r.name, r.param, "a size such as 4096, 512KiB or 5MiB")
	}
	return c.forEachFile(r, on, cl, func(file *multipart.FileHeader) bool { return file.Size <= limit })
}

func buildFileType(c *compiler, r rule, on target, cl *clause) error {
	wanted := words(strings.ToLower(r.param))
	if len(wanted) == 0 {
		return badParam(r.name, r.param, "media types such as image/png or image/*")
	}
	for _, name := range wanted {
		if err := checkFileType(name); err != nil {
			return err
		}
	}
	return c.forEachFile(r, on, cl, func(file *multipart.FileHeader) bool {
		found := detectType(file)
		return found != nil && slices.ContainsFunc(wanted, func(name string) bool { return admitsType(name, found) })
	})
}

// forEachFile makes cl test a file, or each one in a list or a map. Where there is no file, it holds.
func (c *compiler) forEachFile(r rule, on target, cl *clause, test func(*multipart.FileHeader) bool) error {
	item := on.plain
	var itemWrappers wrappers
	if on.class.has(collection) {
		itemWrappers, item = peel(item.Elem())
	}
	if item != fileHeaderType {
		return fmt.Errorf("%s applies to a *multipart.FileHeader or a slice of them, not to %s; remove it or change the field's type",
			r.name, reflectx.TypeName(on.plain))
	}
	if _, _, found := c.engine.find(r.name, item); found {
		return fmt.Errorf("the rule %s takes one file, not %s; put dive before it to check the elements", r.name, reflectx.TypeName(on.plain))
	}
	passes := func(s subject) bool {
		if !s.v.IsValid() {
			return true
		}
		file, _ := reflect.TypeAssert[*multipart.FileHeader](addressOf(s.v))
		return test(file)
	}
	cl.always = true
	cl.holds = func(s subject) bool {
		if !s.v.IsValid() || s.v.Type() == fileHeaderType {
			return passes(s)
		}
		for _, each := range s.v.Seq2() {
			if file, _ := itemWrappers.open(subject{v: each}); !passes(file) {
				return false
			}
		}
		return true
	}
	return nil
}

// MaxSize returns the size past which a file is sure to break the built-in rule maxsize in o, or 0.
func MaxSize(e *Engine, o Outline) int64 {
	for _, term := range BuiltIn(e, o, fileHeaderType) {
		if len(term) == 1 && term[0].Name == ruleMaxSize && len(e.own[ruleMaxSize]) == 0 {
			size, _ := tags.Size(term[0].Param) // a bad one stops start-up
			return size
		}
	}
	return 0
}

// typeFamilies are what may come before /*.
var typeFamilies = []string{"application", "audio", "font", "image", "model", "text", "video"}

// checkFileType refuses a type that no content is ever found to have.
func checkFileType(name string) error {
	family, isWildcard := strings.CutSuffix(name, "/*")
	switch {
	case isWildcard && slices.Contains(typeFamilies, family), !isWildcard && mimetype.Lookup(name) != nil:
		return nil
	case name == "image/jpg":
		return fmt.Errorf("there is no type %s; write image/jpeg", name)
	default:
		return fmt.Errorf("%s cannot tell %q by a file's content; write media types such as application/pdf or image/*, with spaces between them",
			ruleFileType, name)
	}
}

// detectType returns the type of a file's content, or nil if it cannot be read.
func detectType(file *multipart.FileHeader) *mimetype.MIME {
	content, err := file.Open()
	if err != nil {
		return nil
	}
	defer func() { _ = content.Close() }()
	found, err := mimetype.DetectReader(content)
	if err != nil {
		return nil
	}
	return found
}

const xmlType = "text/xml"

// scriptedTypes can hold scripts, which a browser runs if it opens the file. Only their own names admit them.
var scriptedTypes = []string{"image/svg+xml", "text/html", "application/xhtml+xml"}

// admitsType reports whether name, a parameter of filetype, takes content of the type found. A type
// also takes its special cases: an animated PNG is a PNG, and a table of commas is plain text.
func admitsType(name string, found *mimetype.MIME) bool {
	switch {
	case found.Is(name):
		return true
	case slices.ContainsFunc(scriptedTypes, found.Is):
		return false
	case found.Is("text/plain") && name == "text/csv": // one column, one row or semicolons do not show that it is a table
		return true
	case found.Is(xmlType): // it is text too, but a browser runs the scripts in it
		return false
	case found.Parent() != nil && found.Parent().Is(xmlType): // as application/atom+xml, which no family admits
		return found.Parent().Is(name)
	}
	family, isWildcard := strings.CutSuffix(name, "*")
	if isWildcard && strings.HasPrefix(found.String(), family) {
		return true
	}
	parent := found.Parent()
	return parent != nil && parent.Parent() != nil && admitsType(name, parent) // the root is any bytes
}
