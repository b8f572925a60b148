package templates

import (
	"bytes"
	"io"
	"log/slog"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

// compile sets the page's program, or tells the request's log why it has none.
func (p *Page) compile(f *frame.Frame) {
	if !p.compiles || p.isText {
		return
	}
	source := pagecompiler.Source{Trees: trees{}, Entry: p.entry, Funcs: p.functions.plain, Locals: p.functions.locals(new(requestState))}
	for name := range reachable(p.trees, p.entry) {
		source.Trees[name] = p.trees[name]
	}
	var err error
	p.program, err = pagecompiler.Compile(source)
	if err != nil {
		f.Log(slog.LevelDebug, "a page is not compiled", slog.String("file", p.sourceFile()), slog.String("reason", Plain(err)))
	}
}

// runner is a machine whose functions are bound to its request.
type runner struct {
	machine *pagecompiler.Machine
	request requestState
}

func (p *Page) runCompiled(w io.Writer, request requestState) error {
	var page []byte
	if buffer, ok := w.(*bytes.Buffer); ok {
		page = buffer.AvailableBuffer()
	}
	r := p.functions.runners.Get().(*runner)
	r.request = request
	page, err := r.machine.Run(p.program, page, request.dot)
	r.request = requestState{}
	p.functions.runners.Put(r)
	_, writeErr := w.Write(page)
	if err != nil {
		return err
	}
	return writeErr
}
