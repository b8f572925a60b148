// Package store keeps Conduit's users, articles and comments in SQLite.
//
// Each method is one transaction, and one that writes returns only when the
// change is on disk. A parameter named viewer is the id of the user for whom
// Following and Favorited are worked out; zero is nobody.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	_ "modernc.org/sqlite" // the driver named "sqlite"
)

// readers is how many queries may run at once.
const readers = 8

// Store is an open database. It is safe for concurrent use.
type Store struct {
	// SQLite takes one writer at a time. With one connection, writers queue in
	// database/sql for as long as their contexts allow, and none is told that
	// the database is busy. The write-ahead log lets readers go on meanwhile.
	writer *sql.DB
	reader *sql.DB
}

// Open opens the database at path, creating it if need be, and brings its schema
// up to date.
func Open(ctx context.Context, path string) (*Store, error) {
	s, err := open(path)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	if err := s.migrate(ctx, migrations); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), s.Close())
	}
	return s, nil
}

func open(path string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivate(path); err != nil {
		return nil, err
	}
	// The timeout is for another process, such as a backup, that holds a lock.
	dsn := "file:" + url.PathEscape(path) + "?_pragma=busy_timeout(10000)"
	writer, err := sql.Open("sqlite", dsn+
		"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(ON)&_txlock=immediate")
	if err != nil {
		return nil, err
	}
	reader, err := sql.Open("sqlite", dsn+"&_pragma=query_only(ON)")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	writer.SetMaxOpenConns(1)
	reader.SetMaxOpenConns(readers)
	reader.SetMaxIdleConns(readers)
	return &Store{writer: writer, reader: reader}, nil
}

// createPrivate makes the file, unless it exists, for its owner alone: it will
// hold the signing key, and SQLite would let everybody read it.
func createPrivate(path string) error {
	f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600) //nolint:gosec // the operator chooses the path
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return errors.Unwrap(err) // Open names the path
	}
	return f.Close()
}

// Close closes the database.
func (s *Store) Close() error {
	// The last connection to close folds the log into the file, so it must be
	// one that may write.
	return errors.Join(s.reader.Close(), s.writer.Close())
}

// transact runs fn in a transaction, which it commits unless fn fails.
func transact(ctx context.Context, db *sql.DB, fn func(*sql.Tx) error) error {
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // does nothing after Commit, and fn's error says more
	if err := fn(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// transactValue is transact for a function that has a result.
func transactValue[T any](ctx context.Context, db *sql.DB, fn func(*sql.Tx) (T, error)) (T, error) {
	var v T
	err := transact(ctx, db, func(tx *sql.Tx) (err error) {
		v, err = fn(tx)
		return err
	})
	return v, err
}

// querier is a *sql.DB or a *sql.Tx.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// collect runs a query and returns its rows. The function columns says where in
// a T each column goes.
func collect[T any](ctx context.Context, q querier, columns func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close() //nolint:errcheck // rows.Err reports what went wrong
	var all []T
	for rows.Next() {
		var v T
		if err := rows.Scan(columns(&v)...); err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}

// now returns the time as it is stored: in microseconds since 1970.
func now() int64 { return time.Now().UnixMicro() }

// storedTime scans a column that now has filled.
type storedTime time.Time

func (t *storedTime) Scan(src any) error {
	micros, ok := src.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as an integer, not as %T", src)
	}
	*t = storedTime(time.UnixMicro(micros).UTC())
	return nil
}
