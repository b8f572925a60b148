package argresolve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

// fileSizes are the rules maxsize of a form, by which its parser knows what not to store.
type fileSizes []fileSize

type fileSize struct {
	// levels are the parts of the field's name, with anyIndex for a row or a key.
	levels []string
	bytes  int64
	goName string
}

const anyIndex = "[]"

// fileSizesOf finds the rules of a struct, and warns of one that a limit comes before. route may be nil.
func (c *Compiler) fileSizesOf(p *binding.Plan, route *plan.Route, report diag.Reporter) fileSizes {
	sizes := c.fileSizesIn(p, nil, nil)
	var seen []string // a list of files has two entries
	for _, size := range sizes {
		if slices.Contains(seen, size.goName) {
			continue
		}
		seen = append(seen, size.goName)
		const format = "field %s: maxsize allows %d bytes, but a %s of more than %d is 413, which loses the form; lower it, or raise %s"
		if limit := c.limits.Upload.FileBytes; limit > 0 && size.bytes > limit {
			report.Warnf(format, size.goName, size.bytes, "file", limit, "Config.MaxFileBytes")
		}
		if route == nil {
			continue
		}
		if limit := cmp.Or(route.MaxBody, c.limits.UploadBytes); limit > 0 && size.bytes >= limit {
			report.Warnf(format, size.goName, size.bytes, "body", limit, "Config.MaxUploadBytes, or the route's maxBody")
		}
	}
	return sizes
}

// fileSizesIn lists the rules in the struct p, whose name has levels. outer are the structs around it.
func (c *Compiler) fileSizesIn(p *binding.Plan, levels []string, outer []*binding.Plan) (sizes fileSizes) {
	if slices.Contains(outer, p) {
		return nil
	}
	for _, f := range p.Fields {
		rules, isChecked := c.rulesOfField(p, f)
		if f.In != inForm || !isChecked {
			continue
		}
		name := slices.Concat(levels, strings.Split(placeOf(f.Name), "."))
		var bytes int64
		for inner := f.Plan.Core(); !rules.SkipsFields(); rules = rules.Elem() {
			bytes = cmp.Or(bytes, validate.MaxSize(c.validator, rules))
			if inner.Kind == binding.StructKind {
				sizes = append(sizes, c.fileSizesIn(inner, name, append(outer, p))...)
			}
			if inner.Type == fileType && bytes > 0 {
				sizes = append(sizes, fileSize{name, bytes, f.GoName})
				if name[len(name)-1] == anyIndex { // a list of files also takes them under its own name
					sizes = append(sizes, fileSize{name[:len(name)-1], bytes, f.GoName})
				}
			}
			if inner.Elem == nil {
				break
			}
			inner, name = inner.Elem.Core(), append(slices.Clip(name), anyIndex)
		}
	}
	return sizes
}

// rulesOfField returns the rules of a field of p, and whether the structs that it is embedded by have them checked.
func (c *Compiler) rulesOfField(p *binding.Plan, f *binding.Field) (_ validate.Outline, isChecked bool) {
	owner := p.Type
	for _, i := range f.Index[:len(f.Index)-1] {
		embedded := owner.Field(i)
		if c.validator.Outline(owner, embedded).SkipsFields() {
			return validate.Outline{}, false
		}
		owner = reflectx.Pointee(embedded.Type)
	}
	return c.validator.Outline(owner, f.Declared), true
}

// lookUp returns the function that gives the size for a part's name, or nil if there are no rules.
func (sizes fileSizes) lookUp() func(name string) int64 {
	if len(sizes) == 0 {
		return nil
	}
	matches := func(level, sent string) bool { return level == sent || level == anyIndex }
	return func(name string) int64 {
		levels := strings.Split(placeOf(name), ".")
		for _, size := range sizes {
			if slices.EqualFunc(size.levels, levels, matches) {
				return size.bytes
			}
		}
		return 0
	}
}

// limitFiles gives a handler's rules maxsize to its route, since a condition or a model attribute may parse the form first.
func (s *argsPlan) limitFiles() {
	route := s.method.Route
	if route == nil || route.Method != s.method.Public {
		return
	}
	var sizes fileSizes
	for _, r := range s.structs {
		sizes = append(sizes, r.fileSizes...)
	}
	route.MaxFileSize = sizes.lookUp()
}
