package session

import "container/list"

// queue has records with the least recently used first, and the sum of their sizes.
type queue struct {
	records list.List
	size    int64
}

func (q *queue) add(r *record) {
	r.queue = q
	r.place = q.records.PushBack(r)
	q.size += r.size
}

func (q *queue) remove(r *record) {
	q.records.Remove(r.place)
	q.size -= r.size
}

// oldest returns nil if the queue is empty.
func (q *queue) oldest() *record {
	if front := q.records.Front(); front != nil {
		return front.Value.(*record)
	}
	return nil
}
