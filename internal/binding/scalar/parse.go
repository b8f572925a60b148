// Package scalar converts between text and single values.
package scalar

import (
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/codec/jsonguard"
)

// Request is what a conversion may ask of the request that sent the text.
type Request interface {
	// TimeZone returns the zone of a time that is sent without an offset.
	TimeZone() *time.Location
}

// ErrSyntax is the error of text that a built-in conversion refuses.
var ErrSyntax = errors.New("invalid syntax")

// ParseBool reads a boolean as binding does, and reports whether text is one.
func ParseBool(text string) (value, ok bool) {
	if text != "true" && text != "false" {
		text = strings.ToLower(strings.TrimSpace(text))
	}
	switch text {
	case "true", "on", "yes", "1":
		return true, true
	case "false", "off", "no", "0":
		return false, true
	default:
		return false, false
	}
}

func SetString(_ Request, text string, dst reflect.Value) error {
	dst.SetString(text)
	return nil
}

func SetBytes(_ Request, text string, dst reflect.Value) error {
	dst.SetBytes([]byte(text))
	return nil
}

func SetBool(_ Request, text string, dst reflect.Value) error {
	value, ok := ParseBool(text)
	if !ok {
		return ErrSyntax
	}
	dst.SetBool(value)
	return nil
}

func SetInt(_ Request, text string, dst reflect.Value) error {
	n, err := parseInt64(text)
	if err != nil {
		n, err = parseInt64(strings.TrimSpace(text))
	}
	if err != nil || dst.OverflowInt(n) {
		return ErrSyntax
	}
	dst.SetInt(n)
	return nil
}

func parseInt64(text string) (int64, error) {
	if len(text) < 10 { // which fits any int, and Atoi reads faster
		n, err := strconv.Atoi(text)
		return int64(n), err
	}
	return strconv.ParseInt(text, 10, 64)
}

func SetUint(_ Request, text string, dst reflect.Value) error {
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(text), "+"), 10, 64)
	if err != nil || dst.OverflowUint(n) {
		return ErrSyntax
	}
	dst.SetUint(n)
	return nil
}

func SetFloat(_ Request, text string, dst reflect.Value) error {
	n, err := strconv.ParseFloat(strings.TrimSpace(text), dst.Type().Bits())
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) || strings.ContainsAny(text, "xX_") {
		return ErrSyntax
	}
	dst.SetFloat(n)
	return nil
}

func SetNumber(_ Request, text string, dst reflect.Value) error {
	if text = strings.TrimSpace(text); !jsonguard.IsNumber([]byte(text)) {
		return ErrSyntax
	}
	dst.SetString(text)
	return nil
}

func SetDuration(_ Request, text string, dst reflect.Value) error {
	d, err := time.ParseDuration(strings.TrimSpace(text))
	if err != nil {
		return ErrSyntax
	}
	dst.SetInt(int64(d))
	return nil
}
