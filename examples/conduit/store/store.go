// Package store keeps Conduit's users, articles and comments in SQLite.
//
// Each method is one transaction, and one that writes returns only when the
// change is on disk. A parameter named viewer is the id of the user for whom
// Following and Favorited are worked out; zero is nobody.
package store

import (
	"context"
	"time"

	"github.com/mvc/mvc/examples/internal/sqlite"
)

// Store is an open database. It is safe for concurrent use.
type Store struct {
	db *sqlite.DB
}

// Open opens the database at path, creating it if need be, and brings its schema
// up to date.
func Open(ctx context.Context, path string) (*Store, error) {
	db, err := sqlite.Open(ctx, path, migrations)
	if err != nil {
		return nil, err
	}
	return &Store{db: db}, nil
}

// Close closes the database.
func (s *Store) Close() error { return s.db.Close() }

// now returns the time as it is stored, and as [sqlite.Time] reads it.
func now() int64 { return time.Now().UnixMicro() }
