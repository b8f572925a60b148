package jsonscalar

import (
	"encoding/binary"
	"slices"

	"github.com/mvc/mvc/internal/swar"
)

// AppendUUID appends id in quotes, in lower case and with its four hyphens.
func AppendUUID(dst []byte, id *[16]byte) []byte {
	const size = len(`"01234567-89ab-cdef-0123-456789abcdef"`)
	dst = slices.Grow(dst, size)
	out := (*[size]byte)(dst[len(dst):][:size])
	second, third := hexDigits(id[4:8]), hexDigits(id[8:12])
	out[0], out[9], out[14], out[19], out[24], out[37] = '"', '-', '-', '-', '-', '"'
	binary.LittleEndian.PutUint64(out[1:], hexDigits(id[:4]))
	putHalves(out[10:19], second)
	putHalves(out[20:29], third)
	binary.LittleEndian.PutUint64(out[29:], hexDigits(id[12:]))
	return dst[:len(dst)+size]
}

// putHalves puts four of the eight digits at each end of out.
//
//nolint:gosec // each conversion takes one half
func putHalves(out []byte, digits uint64) {
	binary.LittleEndian.PutUint32(out, uint32(digits))
	binary.LittleEndian.PutUint32(out[len(out)-4:], uint32(digits>>32))
}

// hexDigits returns the eight digits of four bytes, the first in the lowest byte. Adding
// six to a digit's value carries if it is a letter.
func hexDigits(four []byte) uint64 {
	x := uint64(binary.LittleEndian.Uint32(four))
	x = (x | x<<16) & 0x0000FFFF0000FFFF
	x = (x | x<<8) & 0x00FF00FF00FF00FF
	x = (x>>4 | x<<8) & (swar.Ones * 0xF)
	return x + swar.Ones*'0' + (x+swar.Ones*6)>>4&swar.Ones*('a'-'9'-1)
}
