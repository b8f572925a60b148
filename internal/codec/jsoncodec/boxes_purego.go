//go:build purego

package jsoncodec

// boxes puts strings and numbers into interfaces, with an allocation for each.
type boxes struct{}

func (*boxes) string(s string) any { return s }
func (*boxes) float(f float64) any { return f }
