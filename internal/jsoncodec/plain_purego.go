//go:build purego

package jsoncodec

import "reflect"

// memory leaves every field to reflect.
type memory struct{}

func memoryOf(reflect.Value) memory { return memory{} }

func (memory) writePlain(*writer, []slot) int { return 0 }
