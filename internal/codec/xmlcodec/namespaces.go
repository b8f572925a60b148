package xmlcodec

import (
	"bytes"
	"encoding/xml"
)

// namespaces holds what the open elements have declared. The default namespace has the
// empty prefix.
type namespaces struct {
	declared  []declaration  // outermost first
	innermost map[string]int // for each prefix, its place in declared, counted from 1
}

type declaration struct {
	prefix, url string
	hides       int // the earlier value in innermost
}

// declaredPrefix returns the prefix that a declares, if it is an xmlns.
func declaredPrefix(a xml.Attr) (string, bool) {
	if a.Name.Space == "xmlns" {
		return a.Name.Local, true
	}
	return "", a.Name == xml.Name{Local: "xmlns"}
}

func (ns *namespaces) declare(prefix, url string) {
	if ns.innermost == nil {
		ns.innermost = map[string]int{}
	}
	ns.declared = append(ns.declared, declaration{prefix, url, ns.innermost[prefix]})
	ns.innermost[prefix] = len(ns.declared)
}

// keep ends all but the first n declarations.
func (ns *namespaces) keep(n int) {
	for i := len(ns.declared) - 1; i >= n; i-- {
		if d := ns.declared[i]; d.hides == 0 {
			delete(ns.innermost, d.prefix)
		} else {
			ns.innermost[d.prefix] = d.hides
		}
	}
	ns.declared = ns.declared[:n]
}

func (ns *namespaces) url(prefix string) (string, bool) {
	place := ns.innermost[prefix]
	if place == 0 {
		return "", false
	}
	return ns.declared[place-1].url, true
}

// resolve returns the namespace of a prefix. As in encoding/xml, one that was not
// declared stands for itself.
func (ns *namespaces) resolve(prefix string) string {
	if prefix == "xml" {
		return "http://www.w3.org/XML/1998/namespace"
	}
	if url, ok := ns.url(prefix); ok && prefix != "xmlns" {
		return url
	}
	return prefix
}

// wrapper returns a start tag that declares the prefixes which element may use.
// Declaring all that are in scope, for each element, would be quadratic.
func (ns *namespaces) wrapper(element []byte) []byte {
	tag := bytes.NewBufferString("<w")
	declared := map[string]bool{}
	for {
		before, after, found := bytes.Cut(element, []byte(":"))
		if !found {
			return append(tag.Bytes(), '>')
		}
		element = after
		prefix := string(before[bytes.LastIndexAny(before, "</\"' \t\r\n")+1:])
		if url, ok := ns.url(prefix); ok && prefix != "" && !declared[prefix] {
			declared[prefix] = true
			tag.WriteString(" xmlns:" + prefix + `="`)
			xml.Escape(tag, []byte(url))
			tag.WriteByte('"')
		}
	}
}
