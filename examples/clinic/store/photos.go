package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/mvc/mvc/examples/internal/sqlite"
)

// Photo is a pet's picture.
type Photo struct {
	// Format is the subtype of its media type, such as "png".
	Format  string
	Content []byte
	// Saved is set by the store.
	Saved time.Time
}

// Photo returns a pet's photo, or ErrNotFound if it has none.
func (s *Store) Photo(ctx context.Context, pet int64) (Photo, error) {
	columns := func(p *Photo) []any { return []any{&p.Format, &p.Content, (*sqlite.Time)(&p.Saved)} }
	return one(ctx, s.db.Reader, columns, `SELECT format, content, saved FROM photos WHERE pet_id = ?`, pet)
}

func savePhoto(ctx context.Context, tx *sql.Tx, pet int64, p *Photo) error {
	if p == nil {
		return nil
	}
	_, err := tx.ExecContext(ctx, `REPLACE INTO photos (pet_id, format, saved, content) VALUES (?, ?, ?, ?)`,
		pet, p.Format, time.Now().UnixMicro(), p.Content)
	return err
}
