package mvctest

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// compareAt returns an error that says why the value at path in the JSON text
// body is not the JSON text want, or nil if it is.
func compareAt(body, path, want string) error {
	wantValue, err := parseJSON(want)
	if err != nil {
		return fmt.Errorf("the wanted value is not JSON: %w", err)
	}
	selectors, err := parsePath(path)
	if err != nil {
		return err
	}
	got, err := parseJSON(body)
	if err != nil {
		return fmt.Errorf("want JSON, got a body that is not: %w", err)
	}
	for i, selector := range selectors {
		parent := got
		got = child(parent, selector)
		if got == (absent{}) {
			return fmt.Errorf("at %s: want %s, got nothing: %s is %s", selectors, show(wantValue), selectors[:i], show(parent))
		}
	}
	return compare(selectors, wantValue, got)
}

// parseJSON keeps numbers as text, so that none is rounded.
func parseJSON(text string) (any, error) {
	// Unlike a Decoder, Unmarshal refuses text after the value.
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var v any
	err := decoder.Decode(&v)
	return v, err
}

// absent is the value of a key or an index that is not there, as nil is null.
type absent struct{}

// child returns what a key or an index selects in v.
func child(v, selector any) any {
	switch selector := selector.(type) {
	case string:
		object, _ := v.(map[string]any)
		if member, ok := object[selector]; ok {
			return member
		}
	case int:
		if array, _ := v.([]any); selector < len(array) {
			return array[selector]
		}
	}
	return absent{}
}

// compare returns the first difference, taking keys in sorted order.
func compare(at jsonPath, want, got any) error {
	selectors, ok := sharedSelectors(want, got)
	if !ok && !sameScalar(want, got) {
		difference := "want " + show(want) + ", got " + show(got)
		if len(at) == 0 {
			return errors.New(difference)
		}
		return fmt.Errorf("at %s: %s", at, difference)
	}
	for _, selector := range selectors {
		if err := compare(append(at, selector), child(want, selector), child(got, selector)); err != nil {
			return err
		}
	}
	return nil
}

// sharedSelectors returns every key of two objects, or every index of two arrays.
// For any other pair, ok is false.
func sharedSelectors(want, got any) (selectors []any, ok bool) {
	switch want := want.(type) {
	case map[string]any:
		if got, ok := got.(map[string]any); ok {
			both := maps.Clone(want)
			maps.Copy(both, got)
			for _, key := range slices.Sorted(maps.Keys(both)) {
				selectors = append(selectors, key)
			}
			return selectors, true
		}
	case []any:
		if got, ok := got.([]any); ok {
			for i := range max(len(want), len(got)) {
				selectors = append(selectors, i)
			}
			return selectors, true
		}
	}
	return nil, false
}

// sameScalar must not be given two objects or two arrays.
func sameScalar(want, got any) bool {
	if want == got {
		return true
	}
	a, b := exact(want), exact(got)
	return a != nil && b != nil && a.Cmp(b) == 0
}

// exact returns the value of a number, and nil for anything else.
func exact(v any) *big.Rat {
	number, _ := v.(json.Number)
	value, _ := new(big.Rat).SetString(string(number)) //nolint:gosec // math/big bounds the exponent
	return value
}

func show(v any) string {
	if v == (absent{}) {
		return "nothing"
	}
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v) // v came from JSON
	return clip(strings.TrimSpace(b.String()), valueLimit)
}
