package jsonscalar

import (
	"encoding/binary"
	"math"
	"math/bits"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/swar"
)

// AppendInt appends n in decimal.
func AppendInt(dst []byte, n int64) []byte {
	u := uint64(n) //nolint:gosec // negated below
	if n < 0 {
		dst = append(dst, '-')
		u = -u
	}
	return AppendUint(dst, u)
}

// AppendUint appends n in decimal.
func AppendUint(dst []byte, n uint64) []byte {
	switch {
	case n < 10:
		return append(dst, '0'+byte(n))
	case n >= 1e8:
		return appendDigits(AppendUint(dst, n/1e8), digits(n%1e8), 8)
	}
	d := digits(n)
	zeros := bits.TrailingZeros64(d) / 8
	return appendDigits(dst, d>>(zeros*8&63), 8-zeros)
}

// digits returns the eight digits of n, which is below 1e8, one to a byte and
// the first in the lowest. It halves all parts of the number at once, dividing
// by a multiplication and a shift that are exact in that range.
func digits(n uint64) uint64 {
	fours := n/1e4 | n%1e4<<32
	hundreds := fours * 10486 >> 20 & 0x0000007F0000007F
	twos := hundreds | (fours-hundreds*100)<<16
	tens := twos * 103 >> 10 & 0x000F000F000F000F
	return tens | (twos-tens*10)<<8
}

// appendDigits appends the first n of the digits d.
func appendDigits(dst []byte, d uint64, n int) []byte {
	return binary.LittleEndian.AppendUint64(dst, d|swar.Ones*'0')[:len(dst)+n]
}

// appendFraction appends a point and the digits d, which are not all zero,
// without the zeros at their end.
func appendFraction(dst []byte, d uint64) []byte {
	return appendDigits(append(dst, '.'), d, 8-bits.LeadingZeros64(d)/8)
}

// appendDecimal appends a number whose fraction is given to eight places.
//
//nolint:gosec // neither part is negative
func appendDecimal(dst []byte, negative bool, whole, fraction int64) []byte {
	if negative {
		dst = append(dst, '-')
	}
	dst = AppendUint(dst, uint64(whole))
	if fraction == 0 {
		return dst
	}
	return appendFraction(dst, digits(uint64(fraction)))
}

// AppendFloat appends the finite f, which came from a float of that many bits.
func AppendFloat(dst []byte, f float64, bits int) []byte {
	// No two decimals of 15 digits are the same float64, nor two of 6 the same
	// float32. So one that gives f back is its shortest form, and dividing
	// rounds as parsing would.
	switch size := math.Abs(f); {
	case bits == 64 && size < 1e7 && size >= 1e-6:
		if n := int64(size*1e8 + 0.5); float64(n)/1e8 == size {
			return appendDecimal(dst, f < 0, n/1e8, n%1e8)
		}
	case (bits == 64 && size < 1e13) || size < 1e4:
		n := int64(size*100 + 0.5)
		if back := float64(n) / 100; back == size || (bits == 32 && float32(back) == float32(size)) {
			return appendDecimal(dst, math.Signbit(f), n/100, n%100*1e6)
		}
	}
	var stream jsoniter.Stream
	stream.SetBuffer(dst)
	if bits == 32 {
		stream.WriteFloat32(float32(f))
	} else {
		stream.WriteFloat64(f)
	}
	// The Stream writes 1e-07 where encoding/json writes 1e-7.
	b := stream.Buffer()
	if f != 0 && math.Abs(f) < 1e-5 && string(b[len(b)-4:len(b)-1]) == "e-0" {
		return append(b[:len(b)-2], b[len(b)-1])
	}
	return b
}
