export default `
CREATE TABLE entry (
  seq INTEGER PRIMARY KEY,
  run TEXT NOT NULL,
  count INTEGER NOT NULL,
  body BLOB NOT NULL -- a JSON list of records, gzipped
);

-- One row for each reader that has yet to confirm an entry. Unlike a cursor, this lets a reader take the newest first.
CREATE TABLE pending (
  reader TEXT NOT NULL,
  seq INTEGER NOT NULL,
  count INTEGER NOT NULL,
  PRIMARY KEY (reader, seq)
) WITHOUT ROWID;
CREATE INDEX pending_by_seq ON pending (seq);

CREATE TABLE backlog (reader TEXT PRIMARY KEY, records INTEGER NOT NULL) WITHOUT ROWID;

CREATE TRIGGER pending_added AFTER INSERT ON pending BEGIN
  INSERT INTO backlog VALUES (NEW.reader, NEW.count) ON CONFLICT (reader) DO UPDATE SET records = records + NEW.count;
END;

CREATE TRIGGER pending_removed AFTER DELETE ON pending BEGIN
  UPDATE backlog SET records = records - OLD.count WHERE reader = OLD.reader;
  DELETE FROM entry WHERE seq = OLD.seq AND NOT EXISTS (SELECT 1 FROM pending WHERE seq = OLD.seq);
END;

-- What the journal's owner must remember, saved in the same transaction as the entry that changed it.
CREATE TABLE state (id INTEGER PRIMARY KEY, body BLOB NOT NULL);
`;
