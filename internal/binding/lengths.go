package binding

// Lengths holds the lengths of a body's lists, from the pass that measures the body to
// the one that fills it. Each list is then allocated once. One that grows as it is read
// would take up to four times its size. K says where in the body a list is.
type Lengths[K comparable] map[K]int

// lengthWeight is what an entry of Lengths takes.
const lengthWeight = 64

// Note keeps the length of a list, and returns the memory that the note and the list take.
func (l *Lengths[K]) Note(where K, length int, itemSize int64) int64 {
	size := HeapSize(int64(length) * itemSize)
	if length <= 1 {
		return size
	}
	if *l == nil {
		*l = Lengths[K]{}
	}
	(*l)[where] = length
	return size + lengthWeight
}

// Of returns the length of a list that is not empty.
func (l *Lengths[K]) Of(where K) int { return max((*l)[where], 1) }
