package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"modernc.org/sqlite"

	"github.com/mvc/mvc/examples/internal/sqldb"
)

// PageSize is how many owners a page holds.
const PageSize = 8

// OwnerPage is one page of a search's owners, by name.
type OwnerPage struct {
	Owners []Owner
	// Total counts the owners of all pages.
	Total int
	// Number is from 1 to Pages. A search that finds nobody has one empty page.
	Number, Pages int
}

// Previous returns the number of the page before, or 0.
func (p OwnerPage) Previous() int { return p.Number - 1 }

// Next returns the number of the page after, or 0.
func (p OwnerPage) Next() int {
	if p.Number == p.Pages {
		return 0
	}
	return p.Number + 1
}

// SearchOwners finds the owners who have each word of text in their name, email, phone
// or city, or in a pet's name. Case, accents and the separators in a number do not
// count. It returns the page whose number is nearest to the one asked for.
func (s *Store) SearchOwners(ctx context.Context, text string, page int) (OwnerPage, error) {
	const matching = `WHERE NOT EXISTS (
		SELECT 1 FROM json_each(?1) word WHERE NOT instr(loose(owners.folded), loose(word.value)) AND NOT EXISTS (
			SELECT 1 FROM pets WHERE owner_id = owners.id AND instr(loose(pets.folded), loose(word.value)))) `
	list, err := json.Marshal(append([]string{}, strings.Fields(fold(text))...))
	if err != nil {
		return OwnerPage{}, err
	}
	words := string(list)
	return sqldb.TransactValue(ctx, s.db.Reader, func(tx *sql.Tx) (p OwnerPage, err error) {
		if err := tx.QueryRowContext(ctx, `SELECT count(*) FROM owners `+matching, words).Scan(&p.Total); err != nil {
			return p, err
		}
		p.Pages = max(1, (p.Total+PageSize-1)/PageSize)
		p.Number = min(max(page, 1), p.Pages)
		p.Owners, err = sqldb.Collect(ctx, tx, (*Owner).columns,
			selectOwners+matching+`ORDER BY folded, id LIMIT ?2 OFFSET ?3`, words, PageSize, (p.Number-1)*PageSize)
		for i := 0; err == nil && i < len(p.Owners); i++ {
			p.Owners[i].Pets, err = petsOf(ctx, tx, p.Owners[i].ID)
		}
		return p, err
	})
}

// fold applies Unicode normalisation and case folding, so that texts compare equal
// if they differ only in case, or in how a keyboard composed them.
func fold(text string) string { return cases.Fold().String(norm.NFKC.String(text)) }

// loose drops from a folded text what people leave out when they search: accents,
// brackets, and the separators that follow a digit.
func loose(folded string) string {
	var kept []rune
	for _, r := range norm.NFD.String(folded) {
		afterDigit := len(kept) > 0 && unicode.IsDigit(kept[len(kept)-1])
		separates := strings.ContainsRune(" ./", r) || unicode.Is(unicode.Pd, r)
		dropped := unicode.Is(unicode.Mn, r) || r == '(' || r == ')' || afterDigit && separates
		if !dropped {
			kept = append(kept, r)
		}
	}
	return strokes.Replace(norm.NFC.String(string(kept)))
}

// strokes are the marked letters that Unicode does not take apart.
var strokes = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ı", "i")

// A search applies loose to each row as it reads it, so the stored texts need no migration.
func init() {
	sqlite.MustRegisterDeterministicScalarFunction("loose", 1, func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
		text, _ := args[0].(string)
		return loose(text), nil
	})
}
