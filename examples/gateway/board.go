package main

import "sync"

// Notice is one message on the board. IDs count from 1.
type Notice struct {
	ID   int    `json:"id"`
	Text string `json:"text"`
}

// Board is the service that both applications share. It keeps its notices in memory.
type Board struct {
	mu      sync.Mutex
	notices []Notice
	posted  chan struct{}
}

// Post adds a notice and wakes those who wait for one.
func (b *Board) Post(text string) Notice {
	b.mu.Lock()
	defer b.mu.Unlock()
	notice := Notice{ID: len(b.notices) + 1, Text: text}
	b.notices = append(b.notices, notice)
	if b.posted != nil {
		close(b.posted)
		b.posted = nil
	}
	return notice
}

// After returns at most the n latest of the notices after id, and a channel that
// the next Post closes. Each reader tracks its own id, so a slow one blocks nobody.
func (b *Board) After(id, n int) ([]Notice, <-chan struct{}) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.posted == nil {
		b.posted = make(chan struct{})
	}
	if id > len(b.notices) { // the id is from before a restart
		id = 0
	}
	return b.notices[max(0, id, len(b.notices)-n):], b.posted
}
