package templates

import (
	"bytes"
	"io"
	"log/slog"
	"sync"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

// compile sets the page's program, or tells the request's log why it has none.
func (p *Page) compile(f *frame.Frame) {
	if !p.compiles {
		return
	}
	source := pagecompiler.Source{Trees: trees{}, Entry: p.entry, Funcs: p.funcs, Locals: new(requestState).funcs()}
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

var runners = sync.Pool{New: func() any {
	r := new(runner)
	r.machine = pagecompiler.NewMachine(r.request.funcs())
	return r
}}

func runCompiled(program *pagecompiler.Program, w io.Writer, request requestState) error {
	var page []byte
	if buffer, ok := w.(*bytes.Buffer); ok {
		page = buffer.AvailableBuffer()
	}
	r := runners.Get().(*runner)
	r.request = request
	page, err := r.machine.Run(program, page, request.dot)
	r.request = requestState{}
	runners.Put(r)
	_, writeErr := w.Write(page)
	if err != nil {
		return err
	}
	return writeErr
}
