package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/mvc/mvc/examples/internal/sqldb"
)

// Contact is what the clinic notes about an owner.
type Contact struct {
	Name      string
	Email     string
	Phone     string
	Address   string
	City      string
	Reminders bool // whether the owner wants to hear when a vaccination is due
}

// Owner is a client of the clinic.
type Owner struct {
	ID int64
	Contact
	// Pets are in the order of their names.
	Pets []Pet
}

const selectOwners = `SELECT id, name, email, phone, address, city, reminders FROM owners `

func (o *Owner) columns() []any {
	return []any{&o.ID, &o.Name, &o.Email, &o.Phone, &o.Address, &o.City, &o.Reminders}
}

// values are the columns of a row, less its id. The folded text begins with the
// name, so it sorts owners too.
func (c Contact) values() []any {
	folded := fold(strings.Join([]string{c.Name, c.Email, c.Phone, c.City}, "\n"))
	return []any{c.Name, c.Email, c.Phone, c.Address, c.City, c.Reminders, folded}
}

// Owner returns the owner with the given id.
func (s *Store) Owner(ctx context.Context, id int64) (Owner, error) {
	o, err := one(ctx, s.db.Reader, (*Owner).columns, selectOwners+`WHERE id = ?`, id)
	if err != nil {
		return o, err
	}
	o.Pets, err = petsOf(ctx, s.db.Reader, id)
	return o, err
}

// CreateOwner adds an owner and returns the new id.
func (s *Store) CreateOwner(ctx context.Context, c Contact) (int64, error) {
	return insertOwner(ctx, s.db.Writer, c)
}

func insertOwner(ctx context.Context, q sqldb.Querier, c Contact) (int64, error) {
	return number(ctx, q, `
		INSERT INTO owners (name, email, phone, address, city, reminders, folded)
		VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id`, c.values()...)
}

// UpdateOwner replaces an owner's contact details.
func (s *Store) UpdateOwner(ctx context.Context, id int64, c Contact) error {
	_, err := number(ctx, s.db.Writer, `
		UPDATE owners SET (name, email, phone, address, city, reminders, folded) = (?, ?, ?, ?, ?, ?, ?)
		WHERE id = ? RETURNING id`, append(c.values(), id)...)
	return err
}

// DeleteOwner removes an owner, with their pets and those pets' visits.
func (s *Store) DeleteOwner(ctx context.Context, id int64) error {
	_, err := number(ctx, s.db.Writer, `DELETE FROM owners WHERE id = ? RETURNING id`, id)
	return err
}

// OwnersToRemind returns the owners who want reminders and have pets without a visit
// since the given time. Their Pets are only those.
func (s *Store) OwnersToRemind(ctx context.Context, since time.Time) ([]Owner, error) {
	const unseen = `NOT EXISTS (SELECT 1 FROM visits WHERE pet_id = p.id AND at >= ?1) `
	return sqldb.TransactValue(ctx, s.db.Reader, func(tx *sql.Tx) ([]Owner, error) {
		owners, err := sqldb.Collect(ctx, tx, (*Owner).columns,
			selectOwners+`WHERE reminders AND id IN (SELECT owner_id FROM pets p WHERE `+unseen+`) ORDER BY id`, since.UnixMicro())
		for i := 0; err == nil && i < len(owners); i++ {
			owners[i].Pets, err = sqldb.Collect(ctx, tx, (*Pet).columns,
				selectPets+`WHERE `+unseen+`AND o.id = ?2 ORDER BY p.folded, p.id`, since.UnixMicro(), owners[i].ID)
		}
		return owners, err
	})
}
