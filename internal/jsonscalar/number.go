package jsonscalar

import (
	"encoding/binary"
	"math"
	"math/bits"

	jsoniter "github.com/json-iterator/go"
)

// AppendInt appends n in decimal.
func AppendInt(dst []byte, n int64) []byte {
	u := uint64(n) //nolint:gosec // negated below
	if n < 0 {
		dst, u = append(dst, '-'), -u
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
	return binary.LittleEndian.AppendUint64(dst, d|ones*'0')[:len(dst)+n]
}

// appendFraction appends a point and the digits d, which are not all zero,
// without the zeros at their end.
func appendFraction(dst []byte, d uint64) []byte {
	return appendDigits(append(dst, '.'), d, 8-bits.LeadingZeros64(d)/8)
}

// AppendFloat appends the finite f, which came from a float of that many bits.
func AppendFloat(dst []byte, f float64, bits int) []byte {
	// No two decimals of 15 digits are the same float64, so one that gives f
	// back is its shortest spelling. Dividing rounds as parsing would.
	if size := math.Abs(f); bits == 64 && size < 1e9 {
		if millionths := int64(size*1e6 + 0.5); float64(millionths)/1e6 == size {
			if math.Signbit(f) {
				dst = append(dst, '-')
			}
			n := uint64(millionths) //nolint:gosec // it is not negative
			if dst = AppendUint(dst, n/1e6); n%1e6 == 0 {
				return dst
			}
			return appendFraction(dst, digits(n%1e6*100))
		}
	}
	var stream jsoniter.Stream
	if stream.SetBuffer(dst); bits == 32 {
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
