export default `
CREATE TABLE series (
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,       -- reading or health
  bus TEXT NOT NULL,
  device TEXT NOT NULL,     -- empty for the health of a bus
  channel INTEGER NOT NULL, -- 0 for health
  quantity TEXT NOT NULL,
  unit TEXT NOT NULL,
  UNIQUE (kind, bus, device, channel, quantity, unit)
);

-- Time comes first in the key, so that a commit writes the last pages only, however many series there are.
CREATE TABLE sample (
  time INTEGER NOT NULL,    -- milliseconds since the Unix epoch
  series INTEGER NOT NULL REFERENCES series,
  value REAL,
  quality INTEGER NOT NULL, -- 0 good, 1 uncertain, 2 bad
  reason TEXT,
  archived INTEGER NOT NULL, -- 1 if it came from the instrument's archive
  PRIMARY KEY (time, series)
) WITHOUT ROWID;

CREATE TABLE alarm_event (
  id TEXT PRIMARY KEY,
  time INTEGER NOT NULL,
  alarm TEXT NOT NULL,
  state TEXT NOT NULL,
  priority TEXT NOT NULL,
  value REAL,
  text TEXT NOT NULL,
  tank TEXT,
  bus TEXT,
  device TEXT
);
CREATE INDEX alarm_event_by_time ON alarm_event (time);

CREATE TABLE device_event (
  id TEXT PRIMARY KEY,
  time INTEGER NOT NULL,
  bus TEXT NOT NULL,
  device TEXT NOT NULL,
  kind TEXT NOT NULL,
  text TEXT NOT NULL,
  who TEXT
);
CREATE INDEX device_event_by_time ON device_event (time);

-- The last entry stored from each run of a journal.
CREATE TABLE journal_cursor (run TEXT PRIMARY KEY, seq INTEGER NOT NULL) WITHOUT ROWID;
`;
