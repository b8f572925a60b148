package formstate

import (
	"bytes"
	"encoding/binary"
	"maps"
	"strings"

	"github.com/mvc/mvc/internal/binding"
)

// SentNames maps the names of nested values, with their rows counted from 0, to what the
// client called them: rows[0].sku to rows[7][sku]. Only an error needs one, so they are
// kept as bytes until then. The zero value is empty.
type SentNames struct {
	pending []byte // pairs of names, each after its length
	index   map[string]string
}

// Add notes one name. A later note of the same replaces it.
func (n *SentNames) Add(bound binding.Path, sent []byte) {
	name := bound.Bytes()
	if bytes.Equal(name, sent) { // then so are the names of all that holds it
		return
	}
	if n.pending == nil {
		n.pending = make([]byte, 0, 512)
	}
	n.pending = append(binary.AppendUvarint(n.pending, uint64(len(name))), name...)
	n.pending = append(binary.AppendUvarint(n.pending, uint64(len(sent))), sent...)
}

// Merge adds the names of other, which must not be used afterwards.
func (n *SentNames) Merge(other *SentNames) {
	if n.pending == nil && n.index == nil {
		*n = *other
		return
	}
	n.settle()
	other.settle()
	maps.Copy(n.index, other.index)
}

// Of returns what the client called name. If it did not send that very key, only the
// longest prefix that it did send is translated.
func (n *SentNames) Of(name string) string {
	if n.pending == nil && n.index == nil {
		return name
	}
	n.settle()
	for end := len(name); end > 0; end = strings.LastIndexAny(name[:end], ".[") {
		if sent, ok := n.index[name[:end]]; ok {
			return sent + name[end:]
		}
	}
	return name
}

// settle moves the pending names to the index.
func (n *SentNames) settle() {
	if n.index == nil {
		n.index = map[string]string{}
	}
	for len(n.pending) > 0 {
		name := n.take()
		n.index[name] = n.take()
	}
	n.pending = nil
}

func (n *SentNames) take() string {
	length, size := binary.Uvarint(n.pending)
	rest := n.pending[size:]
	n.pending = rest[length:]
	return string(rest[:length])
}
