package main

import (
	"fmt"
	"slices"
)

// dict lets a template pass a partial several values, as pairs of name and value.
func dict(pairs ...any) (map[string]any, error) {
	values := map[string]any{}
	for pair := range slices.Chunk(pairs, 2) {
		name, ok := pair[0].(string)
		if !ok || len(pair) < 2 {
			return nil, fmt.Errorf("want a name and a value, got %v", pair)
		}
		values[name] = pair[1]
	}
	return values, nil
}

// inc turns a zero-based index into a row number that counts from 1.
func inc(position int) int { return position + 1 }
