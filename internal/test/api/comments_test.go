package api_test

import (
	"go/ast"
	"go/doc"
	"go/doc/comment"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// documented is a package's comments, as pkg.go.dev reads them.
type documented struct {
	*doc.Package
	// comments are by the name that they describe; the package's own is under "".
	comments map[string]string
}

func docsOf(t *testing.T, p *public) documented {
	t.Helper()
	fset := token.NewFileSet()
	var files []*ast.File
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(fset, filepath.Join(p.Dir, name), nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	pkg, err := doc.NewFromFiles(fset, files, p.ImportPath)
	if err != nil {
		t.Fatal(err)
	}
	d := documented{pkg, map[string]string{"": pkg.Doc}}
	d.add("", pkg.Funcs, pkg.Consts, pkg.Vars)
	for _, each := range pkg.Types {
		d.comments[each.Name] = each.Doc
		d.add("", each.Funcs, each.Consts, each.Vars)
		d.add(each.Name+".", each.Methods)
	}
	return d
}

func (d documented) add(prefix string, funcs []*doc.Func, values ...[]*doc.Value) {
	for _, f := range funcs {
		d.comments[prefix+f.Name] = f.Doc
	}
	for _, list := range values {
		for _, v := range list {
			d.comments[v.Names[0]] = v.Doc
		}
	}
}

// read returns the links in the comment of name, and the rest of its prose.
func (d documented) read(name string) (links []*comment.DocLink, prose string) {
	var visit func(blocks []comment.Block)
	visit = func(blocks []comment.Block) {
		for _, block := range blocks {
			switch b := block.(type) {
			case *comment.List:
				for _, item := range b.Items {
					visit(item.Content)
				}
			case *comment.Paragraph:
				for _, text := range b.Text {
					switch text := text.(type) {
					case *comment.DocLink:
						links = append(links, text)
					case comment.Plain:
						prose += string(text)
					}
				}
			}
		}
	}
	visit(d.Parser().Parse(d.comments[name]).Content)
	return links, prose
}

// bracketedName is what was meant as a link, and is shown as text if it leads nowhere.
var bracketedName = regexp.MustCompile(`(^|[\s(])\[\*?([\w./-]+\.)?[A-Z]\w*\]`)

func TestLinksInCommentsResolve(t *testing.T) {
	packages := map[string]*types.Package{}
	for _, p := range publicPackages(t) {
		packages[p.ImportPath] = p.types
	}
	for _, p := range publicPackages(t) {
		d := docsOf(t, p)
		for name := range d.comments {
			links, prose := d.read(name)
			if dead := bracketedName.FindString(prose); dead != "" {
				t.Errorf("%s %s: %s is no link", p.Name, name, strings.TrimSpace(dead))
			}
			for _, link := range links {
				if strings.HasPrefix(link.ImportPath, module) && !has(packages[link.ImportPath], link) {
					t.Errorf("%s %s: %s leads nowhere", p.Name, name, link.DefaultURL(""))
				}
			}
		}
	}
}

func has(pkg *types.Package, link *comment.DocLink) bool {
	switch {
	case pkg == nil || link.Name == "":
		return pkg != nil
	case link.Recv == "":
		return pkg.Scope().Lookup(link.Name) != nil
	}
	owner := pkg.Scope().Lookup(link.Recv)
	if owner == nil {
		return false
	}
	member, _, _ := types.LookupFieldOrMethod(owner.Type(), true, nil, link.Name)
	return member != nil
}

func TestEachAliasLinksToItsTarget(t *testing.T) {
	for _, p := range publicPackages(t) {
		d := docsOf(t, p)
		for _, each := range d.Types {
			alias, ok := p.types.Scope().Lookup(each.Name).Type().(*types.Alias)
			if !ok {
				continue
			}
			// An alias of a type without a name, such as any, has nothing to link to.
			target, ok := alias.Rhs().(interface{ Obj() *types.TypeName })
			if !ok || target.Obj().Pkg() == nil {
				continue
			}
			links, _ := d.read(each.Name)
			linked := false
			for _, link := range links {
				linked = linked || link.ImportPath == target.Obj().Pkg().Path() && link.Name == target.Obj().Name()
			}
			if !linked {
				t.Errorf("the comment of %s.%s has no link to %s", p.Name, each.Name, alias.Rhs())
			}
		}
	}
}

func TestEachExportedNameHasAComment(t *testing.T) {
	for _, p := range publicPackages(t) {
		for name, text := range docsOf(t, p).comments {
			if text == "" {
				t.Errorf("%s.%s has no comment", p.Name, name)
			}
		}
	}
}

// go doc shows neither the fields nor the methods of an alias, so its comment must.
func TestEachAliasShowsItsUse(t *testing.T) {
	for _, p := range publicPackages(t) {
		if p.ImportPath != module {
			continue
		}
		for _, each := range docsOf(t, p).Types {
			_, isAlias := p.types.Scope().Lookup(each.Name).Type().(*types.Alias)
			if isAlias && !strings.Contains(each.Doc, "\n\t") {
				t.Errorf("the comment of %s.%s has no code", p.Name, each.Name)
			}
		}
	}
}
