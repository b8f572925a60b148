package jsoncodec

import (
	"encoding"
	"math/bits"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/swar"
)

func (w *writer) key(name string) { w.SetBuffer(appendName(w.Buffer(), name)) }

func appendName(buf []byte, name string) []byte {
	return append(jsonscalar.AppendString(append(buf, ','), name), ':')
}

// entry is a map's key as it is written, and its value.
type entry[V any] struct {
	name  string
	value V
}

// fewEntries is how many entries fit on the stack.
const fewEntries = 16

// rank stands for an entry while a map is sorted. Its high bytes are the first of the
// entry's name, and its low bits the entry's position, so most comparisons are of two
// integers and no pointer is moved.
type rank = uint64

// sortEntries returns the ranks of the entries in the order of their names, and the mask
// that gives a rank's position. It uses the room in ranks if that is enough.
func sortEntries[V any](entries []entry[V], ranks []rank) (sorted []rank, mask rank) {
	mask = 1<<bits.Len(uint(len(entries))) - 1
	ranks = roomFor(ranks, len(entries))
	for i := range entries {
		ranks = append(ranks, firstBytes(entries[i].name)&^mask|rank(i)) //nolint:gosec // it is not negative
	}
	slices.Sort(ranks)
	for start := 0; start < len(ranks); {
		end := start + 1
		for end < len(ranks) && ranks[end]^ranks[start] <= mask {
			end++
		}
		if end-start > 1 { // these names begin alike
			slices.SortFunc(ranks[start:end], func(a, b rank) int { return strings.Compare(entries[a&mask].name, entries[b&mask].name) })
		}
		start = end
	}
	return ranks, mask
}

// firstBytes returns up to eight bytes of name, the first in the highest place.
func firstBytes(name string) (word uint64) {
	if len(name) >= swar.Size {
		return bits.ReverseBytes64(swar.Load(name))
	}
	for i := range len(name) {
		word |= uint64(name[i]) << ((56 - 8*i) & 63)
	}
	return word
}

func roomFor[T any](few []T, n int) []T {
	if n > cap(few) {
		return make([]T, 0, n)
	}
	return few
}

// entries writes a map, sorted by its keys as they are written.
func (w *writer) entries(plan *encodePlan, v reflect.Value) error {
	if !w.converter.wiresBuiltIns {
		if m, ok := reflect.TypeAssert[map[string]any](v); ok {
			return w.keep(appendSorted(w, w.Buffer(), m, (*writer).appendUntyped))
		}
		if m, ok := reflect.TypeAssert[map[string]string](v); ok {
			return w.keep(appendSorted(w, w.Buffer(), m, func(_ *writer, buf []byte, s string) ([]byte, error) {
				return jsonscalar.AppendString(buf, s), nil
			}))
		}
		if m, ok := reflect.TypeAssert[map[string]int](v); ok {
			return w.keep(appendSorted(w, w.Buffer(), m, func(_ *writer, buf []byte, n int) ([]byte, error) {
				return jsonscalar.AppendInt(buf, int64(n)), nil
			}))
		}
		if m, ok := reflect.TypeAssert[map[string]float64](v); ok {
			return w.keep(appendSorted(w, w.Buffer(), m, func(w *writer, buf []byte, f float64) ([]byte, error) {
				return w.appendFloat(buf, f, 64)
			}))
		}
	}
	entries := roomFor(make([]entry[struct{}], 0, fewEntries), v.Len())
	elems := reflect.MakeSlice(plan.elemsType, v.Len(), v.Len())
	key := reflect.New(plan.typ.Key()).Elem()
	for iter := v.MapRange(); len(entries) < elems.Len() && iter.Next(); {
		key.SetIterKey(iter)
		name, err := keyName(plan, key)
		if err != nil {
			return err
		}
		elems.Index(len(entries)).SetIterValue(iter)
		entries = append(entries, entry[struct{}]{name: name})
	}
	ranks, mask := sortEntries(entries, make([]rank, 0, fewEntries))
	start := w.Buffered()
	for _, r := range ranks {
		w.key(entries[r&mask].name)
		if err := w.value(plan.elem, elems.Index(int(r&mask))); err != nil { //nolint:gosec // it is a position
			return err
		}
	}
	w.SetBuffer(closeObject(w.Buffer(), start))
	return nil
}

// appendSorted appends the commonest maps without reflection.
func appendSorted[V any](w *writer, buf []byte, m map[string]V, appendValue func(*writer, []byte, V) ([]byte, error)) (_ []byte, err error) {
	entries := roomFor(make([]entry[V], 0, fewEntries), len(m))
	for name, value := range m {
		entries = append(entries, entry[V]{name, value})
		if len(entries) == len(m) {
			break // looking for one more would cost as much as finding one
		}
	}
	ranks, mask := sortEntries(entries, make([]rank, 0, fewEntries))
	start := len(buf)
	for _, r := range ranks {
		e := &entries[r&mask]
		buf, err = appendValue(w, appendName(buf, e.name), e.value)
		if err != nil {
			return buf, err
		}
	}
	return closeObject(buf, start), nil
}

// keyName returns the text of a key of the map l.
func keyName(plan *encodePlan, key reflect.Value) (name string, err error) {
	switch k := plan.keyKind; {
	case k == wireKind:
		return scalar.Format(plan.wire.ToWire(key), false), nil
	case plan.listed:
		return scalar.Format(key, false), nil
	case k == stringKind:
		return key.String(), nil
	case k == intKind:
		return strconv.FormatInt(key.Int(), 10), nil
	case k == uintKind:
		return strconv.FormatUint(key.Uint(), 10), nil
	case !isNilPointer(key):
		return marshaledKey(key)
	case key.Kind() == reflect.Interface && !key.IsNil():
		survivesNil(func() { name, err = marshaledKey(key) })
	}
	return name, err
}

func marshaledKey(key reflect.Value) (string, error) {
	m, _ := reflect.TypeAssert[encoding.TextMarshaler](key)
	text, err := m.MarshalText()
	if err != nil {
		return "", methodError(key.Type(), "MarshalText", err)
	}
	return string(text), nil
}
