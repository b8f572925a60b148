// Package sqlite opens an embedded database with the settings that a web
// application wants, keeps its schema up to date, and shortens common queries.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	_ "modernc.org/sqlite" // the driver named "sqlite"
)

// readers is how many queries may run at once.
const readers = 8

// DB is an open database. It is safe for concurrent use.
type DB struct {
	// Writer has one connection, as SQLite takes one writer at a time. Writers
	// queue in database/sql for as long as their contexts allow, and none is
	// told that the database is busy. A write returns when it is on disk.
	Writer *sql.DB
	// Reader cannot write. The write-ahead log lets it go on during a write.
	Reader *sql.DB
}

// Open opens the database at path, creating it if need be, and runs the
// migrations that it has not run yet: all of them, or none. migrations[n] is a
// script that takes the schema from version n to n+1.
func Open(ctx context.Context, path string, migrations []string) (*DB, error) {
	db, err := open(path)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	if err := db.migrate(ctx, migrations); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), db.Close())
	}
	return db, nil
}

func open(path string) (*DB, error) {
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
	return &DB{Writer: writer, Reader: reader}, nil
}

// createPrivate makes the file, unless it exists, for its owner alone: it will
// hold secrets, and SQLite would let everybody read it.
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

func (db *DB) migrate(ctx context.Context, steps []string) error {
	return Transact(ctx, db.Writer, func(tx *sql.Tx) error {
		var version int
		if err := tx.QueryRowContext(ctx, "PRAGMA user_version").Scan(&version); err != nil {
			return err
		}
		if version < 0 || version > len(steps) {
			return fmt.Errorf("the database has schema version %d, but this program knows versions up to %d; "+
				"run a newer one, or use another file", version, len(steps))
		}
		for ; version < len(steps); version++ {
			script := fmt.Sprintf("%s;\nPRAGMA user_version = %d", steps[version], version+1)
			if _, err := tx.ExecContext(ctx, script); err != nil {
				return fmt.Errorf("migrate to schema version %d: %w", version+1, err)
			}
		}
		return nil
	})
}

// Close closes the database.
func (db *DB) Close() error {
	// The last connection to close checkpoints the write-ahead log into the
	// database file, so it must be one that may write.
	return errors.Join(db.Reader.Close(), db.Writer.Close())
}
