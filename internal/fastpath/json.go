package fastpath

import (
	"context"
	"net/http"
	"reflect"
	"strconv"
	"sync"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

var contextType = reflect.TypeFor[context.Context]()

// pool has the cells of one signature.
type pool struct {
	*typedcall.Signature
	cells sync.Pool
}

// cell is the memory of one call and its answer.
type cell struct {
	typedcall.Memory
	ctx    *context.Context // nil if the method takes none
	result reflect.Value
	err    *error // nil if it returns none
	buffer []byte
}

func (c *Compiler) poolOf(t reflect.Type) *pool {
	if p := c.pools[t]; p != nil {
		return p
	}
	p := &pool{Signature: typedcall.Of(t)}
	p.cells.New = func() any {
		made := &cell{Memory: p.NewMemory()}
		made.result = made.Value.Field(t.NumIn())
		if t.NumIn() == 1 {
			made.ctx, _ = reflect.TypeAssert[*context.Context](made.Value.Field(0).Addr())
		}
		if t.NumOut() == 2 {
			made.err, _ = reflect.TypeAssert[*error](made.Value.Field(t.NumIn() + 1).Addr())
		}
		return made
	}
	if c.pools == nil {
		c.pools = map[reflect.Type]*pool{}
	}
	c.pools[t] = p
	return p
}

// json serves a method whose result the built-in converter writes.
func (e *route) json(m *plan.Method) Serve {
	t := typedcall.WithoutReceiver(m.Type())
	if t.NumOut() == 2 && t.Out(1) != reflect.TypeFor[error]() {
		return nil
	}
	p := e.poolOf(t)
	call, encode, pointer := p.Bind(m.Public.Method().Func, m.Receiver), m.Result.Append, t.Out(0).Kind() == reflect.Pointer
	if call == nil {
		return nil
	}
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		if accept := mediatype.AcceptOf(r.Header); accept != "*/*" && accept != "application/json" || r.Method == http.MethodHead || len(w.Header()) > 0 {
			return false
		}
		sent := 0
		defer func() {
			if !served {
				served = true
				e.panicked(w, r, sent, recover())
			}
		}()
		r.Pattern = e.handler.PatternText
		c := p.cells.Get().(*cell)
		if c.ctx != nil {
			*c.ctx = r.Context()
		}
		call(&c.Memory)
		header := w.Header()
		if served = c.err != nil && *c.err != nil || pointer && c.result.IsNil() || len(header) > 0; served {
			body, err := c.take()
			p.put(c)
			e.resume(w, r, body, err)
			return true
		}
		var err error
		if c.buffer, err = encode(c.buffer[:0], c.result); err != nil {
			served = true
			p.put(c)
			e.resume(w, r, nil, err)
			return true
		}
		if header["Content-Type"] = e.contentType; len(c.buffer) > httpx.SelfMeasured {
			header["Content-Length"] = []string{strconv.Itoa(len(c.buffer))}
		}
		w.WriteHeader(e.status)
		sent = e.status
		_, _ = w.Write(c.buffer) // it fails only if the client has left
		p.put(c)
		return true
	}
}

// take returns a copy of the result, or the method's error.
func (c *cell) take() (any, error) {
	if c.err != nil && reflectx.ErrorOrNil(*c.err) != nil {
		return nil, *c.err
	}
	return c.result.Interface(), nil
}

func (p *pool) put(c *cell) {
	c.Value.SetZero()
	if cap(c.buffer) > frame.MaxBuffer {
		c.buffer = nil
	}
	p.cells.Put(c)
}
