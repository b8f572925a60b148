package inflight

import "io"

// Meter counts the memory that one reader of a body fills, once that is more than Small.
type Meter struct {
	Share *Share
	taken int64
}

// Reach says that the reader now holds so many bytes. The most that it has held is counted.
func (m *Meter) Reach(bytes int64) error {
	if bytes <= max(Small, m.taken) {
		return nil
	}
	more := bytes - m.taken
	m.taken = bytes
	return m.Share.Take(more)
}

// Reader is a body that user code reads, which may keep what it reads or pass it on.
// The buffers that it reads into tell which: io.ReadAll and a JSON decoder fill new
// memory with each read, where io.Copy fills the same again. Only new memory counts.
type Reader struct {
	io.ReadCloser
	Meter
	// KeepsAll says that every byte is kept, whatever the buffers show.
	KeepsAll bool
	// Most is the most that is counted. A stream that goes through several buffers
	// in turn looks as if it were kept, and may be of any length.
	Most int64

	filled int64
	// The array of the last buffer is known by its last byte. So many bytes at its end were never filled.
	arrayEnd *byte
	unfilled int
	refused  error
}

func (r *Reader) Read(p []byte) (int, error) {
	if r.refused != nil {
		return 0, r.refused
	}
	n, err := r.ReadCloser.Read(p)
	if n == 0 {
		return 0, err
	}
	r.filled += int64(r.newBytes(p, n))
	r.refused = r.Reach(min(r.filled, r.Most))
	if r.refused != nil {
		return 0, r.refused
	}
	return n, err
}

// newBytes returns how many of the first n bytes of p the reads before this one have not filled.
func (r *Reader) newBytes(p []byte, n int) int {
	if r.KeepsAll {
		return n
	}
	if end := &p[:cap(p)][cap(p)-1]; end != r.arrayEnd {
		r.arrayEnd, r.unfilled = end, cap(p)
	}
	before := r.unfilled
	r.unfilled = min(before, cap(p)-n)
	return min(n, before-r.unfilled)
}
