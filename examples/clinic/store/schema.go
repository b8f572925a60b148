package store

// migrations[n] takes the schema from version n to n+1. To change the schema,
// append one: databases in use have run the others, and will not run them again.
var migrations = []string{`
	-- With AUTOINCREMENT an id is never used again, so an old link or session
	-- cannot come to mean something else. Times are microseconds since 1970.
	CREATE TABLE staff (
		id            INTEGER PRIMARY KEY AUTOINCREMENT,
		username      TEXT NOT NULL COLLATE NOCASE UNIQUE,
		name          TEXT NOT NULL,
		role          TEXT NOT NULL,
		password_hash TEXT NOT NULL
	) STRICT;

	CREATE TABLE vets (
		id   INTEGER PRIMARY KEY AUTOINCREMENT,
		name TEXT NOT NULL
	) STRICT;

	CREATE TABLE specialties (
		vet_id INTEGER NOT NULL REFERENCES vets,
		code   TEXT NOT NULL,
		PRIMARY KEY (vet_id, code)
	) STRICT, WITHOUT ROWID;

	-- A search looks in "folded", as SQLite ignores the case of ASCII only.
	CREATE TABLE owners (
		id        INTEGER PRIMARY KEY AUTOINCREMENT,
		name      TEXT NOT NULL,
		email     TEXT NOT NULL,
		phone     TEXT NOT NULL,
		address   TEXT NOT NULL,
		city      TEXT NOT NULL,
		reminders INTEGER NOT NULL,
		folded    TEXT NOT NULL
	) STRICT;
	CREATE INDEX owners_by_name ON owners (folded);

	CREATE TABLE pets (
		id       INTEGER PRIMARY KEY AUTOINCREMENT,
		owner_id INTEGER NOT NULL REFERENCES owners ON DELETE CASCADE,
		name     TEXT NOT NULL,
		species  TEXT NOT NULL,
		born     TEXT NOT NULL,
		folded   TEXT NOT NULL
	) STRICT;
	CREATE INDEX pets_by_owner ON pets (owner_id);

	CREATE TABLE photos (
		pet_id  INTEGER PRIMARY KEY REFERENCES pets ON DELETE CASCADE,
		format  TEXT NOT NULL,
		saved   INTEGER NOT NULL,
		content BLOB NOT NULL
	) STRICT;

	CREATE TABLE visits (
		id     INTEGER PRIMARY KEY AUTOINCREMENT,
		pet_id INTEGER NOT NULL REFERENCES pets ON DELETE CASCADE,
		vet_id INTEGER NOT NULL REFERENCES vets,
		at     INTEGER NOT NULL,
		reason TEXT NOT NULL,
		notes  TEXT NOT NULL
	) STRICT;
	CREATE INDEX visits_by_pet ON visits (pet_id, at);
	CREATE INDEX visits_by_time ON visits (at);

	CREATE TABLE items (
		visit_id    INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
		position    INTEGER NOT NULL,
		description TEXT NOT NULL,
		quantity    INTEGER NOT NULL,
		cents       INTEGER NOT NULL,
		PRIMARY KEY (visit_id, position)
	) STRICT, WITHOUT ROWID;
`}
