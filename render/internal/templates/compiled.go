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
	source := pagecompiler.Source{Trees: trees{}, Entry: p.entry, Funcs: p.funcs, Locals: new(slot).funcs()}
	for name := range reachable(p.trees, p.entry) {
		source.Trees[name] = p.trees[name]
	}
	var err error
	if p.program, err = pagecompiler.Compile(source); err != nil {
		f.Log(slog.LevelDebug, "a page is not compiled", slog.String("file", p.blame()), slog.String("reason", Plain(err)))
	}
}

// runner is a machine whose functions read its slot.
type runner struct {
	machine *pagecompiler.Machine
	slot    slot
}

var runners = sync.Pool{New: func() any {
	r := new(runner)
	r.machine = pagecompiler.NewMachine(r.slot.funcs())
	return r
}}

func runCompiled(program *pagecompiler.Program, w io.Writer, request slot) error {
	var page []byte
	if buffer, ok := w.(*bytes.Buffer); ok {
		page = buffer.AvailableBuffer()
	}
	r := runners.Get().(*runner)
	r.slot = request
	page, err := r.machine.Run(program, page, request.dot)
	r.slot = slot{}
	runners.Put(r)
	if _, failed := w.Write(page); err == nil {
		return failed
	}
	return err
}
