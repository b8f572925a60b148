package jsonscalar_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/test/jsonoracle"
)

var fragments = []string{
	"a", " ", "plain enough text", `"`, `\`, "/", "<", ">", "&", "\n", "\r", "\t", "\b", "\f", "\x00", "\x7f",
	"é", "я", "—", "急", "\u0800", "\ud7ff", "\ufffd", "\u2028", "\u2029", "😀", "\xff", "\xc3", "\xc0\x80", "\xe3\x81", "\xed\xa0\x80", "\x80",
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) } //nolint:gosec // the cases must repeat

func join(r *rand.Rand, from []string) string {
	var text strings.Builder
	for range r.IntN(8) {
		text.WriteString(from[r.IntN(len(from))])
	}
	return text.String()
}

// writesLikeStd appends v to a buffer without room and to one with plenty.
func writesLikeStd[T any](t *testing.T, v T, write func([]byte, T) []byte) {
	t.Helper()
	want, _ := json.Marshal(v) // nothing, if it fails
	for _, room := range []int{0, 100} {
		if got := write(append(make([]byte, 0, 1+room), '['), v); !jsonoracle.Same(string(got), "["+string(want)) {
			t.Fatalf("%#v: got %s, want [%s", v, got, want)
		}
	}
}

func writeAll(t *testing.T, s string, n int64, f float64, offset int) {
	t.Helper()
	writesLikeStd(t, s, jsonscalar.AppendString)
	writesLikeStd(t, n, jsonscalar.AppendInt)
	writesLikeStd(t, uint64(n), jsonscalar.AppendUint) //nolint:gosec // any bits will do
	if math.Abs(f) <= math.MaxFloat64 {
		writesLikeStd(t, f, func(dst []byte, f float64) []byte { return jsonscalar.AppendFloat(dst, f, 64) })
	}
	if math.Abs(f) <= math.MaxFloat32 {
		writesLikeStd(t, float32(f), func(dst []byte, f float32) []byte { return jsonscalar.AppendFloat(dst, float64(f), 32) })
	}
	for _, at := range []time.Time{time.Unix(n, 0), time.Unix(0, n), time.UnixMilli(n)} {
		writesLikeStd(t, at.In(time.FixedZone("", offset)), func(dst []byte, at time.Time) []byte {
			text, _ := jsonscalar.AppendTime(dst, at) // dst, if it fails
			return text
		})
	}
}

func TestWriteAgreesWithStd(t *testing.T) {
	r := seeded()
	offsets := []int{0, 0, 3600, -12600, 30, -60, 86340, 86400, -86400}
	for range 20_000 {
		n := int64(r.Uint64()) >> r.IntN(64) //nolint:gosec // any bits will do
		floats := []float64{float64(n) / math.Pow10(r.IntN(12)), math.Float64frombits(r.Uint64()), r.Float64()}
		f := floats[r.IntN(len(floats))]
		writeAll(t, join(r, fragments), n, f, offsets[r.IntN(len(offsets))])
		writeAll(t, "", n/1000*1000, math.Nextafter(f, 0), 0)
	}
	for power := int64(1); power <= 1e18 && power > 0; power *= 10 {
		for _, n := range []int64{power - 1, power, -power, math.MinInt64, math.MaxInt64, 253402300799, 253402300800} {
			writeAll(t, "", n, float64(n)/1e7, 0)
		}
	}
	writeAll(t, "", 0, math.Copysign(0, -1), 0)
}

// TestEveryGroupOfDigits covers the range of the divisions, which work on four digits.
func TestEveryGroupOfDigits(t *testing.T) {
	for n := range uint64(10_000) {
		writesLikeStd(t, n*10_000+9999-n, jsonscalar.AppendUint)
	}
}

func FuzzWrite(f *testing.F) {
	f.Add("plain enough, é <b>\n", int64(1772616600), 97.25, int32(3600))
	f.Fuzz(func(t *testing.T, s string, n int64, x float64, offset int32) { writeAll(t, s, n, x, int(offset)) })
}

// TestEdgesOfUTF8 tries each first byte with the continuations at which a range
// begins or ends, within a word and across two.
func TestEdgesOfUTF8(t *testing.T) {
	edges := []byte{'a', '"', 0x80, 0x81, 0x8F, 0x90, 0x9F, 0xA0, 0xA7, 0xA8, 0xA9, 0xAA, 0xBF, 0xC0}
	for first := range byte(0x80) {
		for _, second := range edges {
			for _, third := range edges {
				sequence := string([]byte{0x80 + first, second, third, 0x80})
				for size := 1; size <= len(sequence); size++ {
					writesLikeStd(t, sequence[:size], jsonscalar.AppendString)
					writesLikeStd(t, "éabcd"+sequence[:size]+"and so on", jsonscalar.AppendString)
				}
			}
		}
	}
}

func TestShortFloat32s(t *testing.T) {
	for hundredths := 0; hundredths < 1_000_100; hundredths += 1 + hundredths/20_000 {
		writesLikeStd(t, float32(hundredths)/100, func(dst []byte, f float32) []byte { return jsonscalar.AppendFloat(dst, float64(f), 32) })
	}
}

func TestEveryByteOfAUUID(t *testing.T) {
	for n := range 16 * 256 {
		var id [16]byte
		id[n/256] = byte(n % 256)
		want := fmt.Sprintf(`["%x-%x-%x-%x-%x"`, id[:4], id[4:6], id[6:8], id[8:10], id[10:])
		if got := jsonscalar.AppendUUID([]byte("["), &id); string(got) != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
