package templates

import (
	"reflect"
	texttemplate "text/template"
	"text/template/parse"
)

// TextContentType is that of every text view.
const TextContentType = "text/plain; charset=utf-8"

// blankIfNilName is the name by which a text view's actions call blankIfNil.
const blankIfNilName = "_blank_if_nil"

// newTextInstance is newInstance for a text view. Its actions print nothing for nil or
// a missing key, as a page's do, where text/template would print "<no value>".
func (p *Page) newTextInstance() (*instance, error) {
	in := new(instance)
	set := texttemplate.New("").Funcs(p.functions.boundTo(&in.request)).Funcs(traced(p.functions.plain))
	set.Funcs(texttemplate.FuncMap{blankIfNilName: blankIfNil})
	for name := range reachable(p.trees, p.entry) {
		tree := p.trees[name].Copy()
		inspect(tree.Root, func(n parse.Node) {
			if action, ok := n.(*parse.ActionNode); ok && len(action.Pipe.Decl) == 0 {
				word := parse.NewIdentifier(blankIfNilName).SetPos(action.Pos)
				action.Pipe.Cmds = append(action.Pipe.Cmds, &parse.CommandNode{NodeType: parse.NodeCommand, Pos: action.Pos, Args: []parse.Node{word}})
			}
		})
		t, err := set.AddParseTree(name, tree)
		if err != nil {
			return nil, err
		}
		if name == p.entry {
			in.execute = t.Execute
		}
	}
	return in, nil
}

func blankIfNil(v reflect.Value) reflect.Value {
	if !v.IsValid() || (v.Kind() == reflect.Interface && v.IsNil()) {
		return reflect.ValueOf("")
	}
	return v
}
