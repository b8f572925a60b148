package scalar

import (
	"encoding"
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/reflectx"
)

// ParseBool reads true, on, yes and 1, or false, off, no and 0, in any case.
// It reports whether text is one of them.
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

func setString(_ Request, text string, dst reflect.Value) error {
	dst.SetString(text)
	return nil
}

func setBytes(_ Request, text string, dst reflect.Value) error {
	dst.SetBytes([]byte(text))
	return nil
}

func setBool(_ Request, text string, dst reflect.Value) error {
	value, ok := ParseBool(text)
	if !ok {
		return ErrSyntax
	}
	dst.SetBool(value)
	return nil
}

func setInt(_ Request, text string, dst reflect.Value) error {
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
	if len(text) < 10 { // nine digits fit an int of 32 bits, and Atoi is faster than ParseInt
		n, err := strconv.Atoi(text)
		return int64(n), err
	}
	return strconv.ParseInt(text, 10, 64)
}

func setUint(_ Request, text string, dst reflect.Value) error {
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(text), "+"), 10, 64)
	if err != nil || dst.OverflowUint(n) {
		return ErrSyntax
	}
	dst.SetUint(n)
	return nil
}

func setFloat(_ Request, text string, dst reflect.Value) error {
	n, err := strconv.ParseFloat(strings.TrimSpace(text), dst.Type().Bits())
	// NaN and the infinities slip through rules on ranges. strconv also takes Go's
	// hexadecimal literals and underscores.
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) || strings.ContainsAny(text, "xX_") {
		return ErrSyntax
	}
	dst.SetFloat(n)
	return nil
}

func parseNumber(_ Request, text string) (json.Number, error) {
	if !jsonguard.IsNumber([]byte(text)) {
		return "", ErrSyntax
	}
	return json.Number(text), nil
}

// unmarshalText gives UnmarshalText a receiver of its own, since dst may be
// pooled. dst is the value, or a pointer such as a *big.Int.
func unmarshalText(_ Request, text string, dst reflect.Value) error {
	fresh := reflect.New(reflectx.Pointee(dst.Type()))
	u, _ := reflect.TypeAssert[encoding.TextUnmarshaler](fresh)
	if err := reflectx.ErrorOrNil(u.UnmarshalText([]byte(text))); err != nil {
		return err
	}
	if dst.Kind() != reflect.Pointer {
		fresh = fresh.Elem()
	}
	dst.Set(fresh)
	return nil
}
