package store

// migrations[n] takes the schema from version n to n+1. To change the schema,
// append one: databases in use have run the others, and will not run them again.
var migrations = []string{`
	-- With AUTOINCREMENT an id is never used again, so an old token or link
	-- cannot come to mean something else.
	CREATE TABLE users (
		id            INTEGER PRIMARY KEY AUTOINCREMENT,
		username      TEXT NOT NULL COLLATE NOCASE UNIQUE,
		email         TEXT NOT NULL COLLATE NOCASE UNIQUE,
		password_hash TEXT NOT NULL,
		bio           TEXT NOT NULL DEFAULT '',
		image         TEXT NOT NULL DEFAULT ''
	) STRICT;

	CREATE TABLE follows (
		follower_id INTEGER NOT NULL REFERENCES users,
		followed_id INTEGER NOT NULL REFERENCES users,
		PRIMARY KEY (follower_id, followed_id)
	) STRICT, WITHOUT ROWID;

	-- The id at the end of a slug makes it unique, and never a plain word.
	CREATE TABLE articles (
		id          INTEGER PRIMARY KEY AUTOINCREMENT,
		author_id   INTEGER NOT NULL REFERENCES users,
		stem        TEXT NOT NULL,
		slug        TEXT GENERATED ALWAYS AS (stem || '-' || id) STORED UNIQUE,
		title       TEXT NOT NULL,
		description TEXT NOT NULL,
		created_at  INTEGER NOT NULL,
		updated_at  INTEGER NOT NULL,
		body        TEXT NOT NULL -- last, so that a list need not read past it
	) STRICT;
	CREATE INDEX articles_by_author ON articles (author_id);

	CREATE TABLE tags (
		article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
		position   INTEGER NOT NULL,
		name       TEXT NOT NULL,
		PRIMARY KEY (article_id, position),
		UNIQUE (name, article_id)
	) STRICT, WITHOUT ROWID;

	CREATE TABLE favorites (
		article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
		user_id    INTEGER NOT NULL REFERENCES users,
		PRIMARY KEY (article_id, user_id)
	) STRICT, WITHOUT ROWID;
	CREATE INDEX favorites_by_user ON favorites (user_id);

	CREATE TABLE comments (
		id         INTEGER PRIMARY KEY AUTOINCREMENT,
		article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
		author_id  INTEGER NOT NULL REFERENCES users,
		created_at INTEGER NOT NULL,
		body       TEXT NOT NULL
	) STRICT;
	CREATE INDEX comments_by_article ON comments (article_id);

	CREATE TABLE signing_key (
		id     INTEGER PRIMARY KEY CHECK (id = 1),
		secret BLOB NOT NULL
	) STRICT;
`}
