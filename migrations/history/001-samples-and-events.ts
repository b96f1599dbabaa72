const rollUp = (step: number) => `
  INSERT INTO rollup VALUES
    (${step}, NEW.time - NEW.time % ${step}, NEW.series, NEW.value, NEW.value, NEW.value, NEW.value, NEW.time, 1, NEW.quality, 1)
  ON CONFLICT DO UPDATE SET
    min = min(min, NEW.value), sum = sum + NEW.value, max = max(max, NEW.value),
    last = iif(NEW.time > last_time, NEW.value, last), last_time = max(last_time, NEW.time),
    count = count + 1, uncertain = uncertain + NEW.quality, unpublished = 1;`;

export default `
CREATE TABLE series (
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,       -- reading, tank or health
  bus TEXT NOT NULL,
  owner TEXT NOT NULL,      -- the device or the tank; empty for the health of a bus
  channel INTEGER NOT NULL, -- 0 for all but readings
  quantity TEXT NOT NULL,
  unit TEXT NOT NULL,
  basis TEXT NOT NULL,
  product TEXT NOT NULL,
  UNIQUE (kind, bus, owner, channel, quantity, unit, basis, product)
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

CREATE TABLE rollup (
  step INTEGER NOT NULL,    -- a minute or an hour, in milliseconds
  time INTEGER NOT NULL,
  series INTEGER NOT NULL REFERENCES series,
  min REAL NOT NULL,
  sum REAL NOT NULL,
  max REAL NOT NULL,
  last REAL NOT NULL,
  last_time INTEGER NOT NULL,
  count INTEGER NOT NULL,
  uncertain INTEGER NOT NULL,
  unpublished INTEGER NOT NULL, -- changed since it was last sent to InfluxDB
  PRIMARY KEY (step, time, series)
) WITHOUT ROWID;
CREATE INDEX rollup_unpublished ON rollup (step, time) WHERE unpublished;

-- Each sample joins its roll-ups as it is stored, so late and archive data need no second pass.
CREATE TRIGGER sample_added AFTER INSERT ON sample WHEN NEW.value NOT NULL BEGIN
  ${[60_000, 3_600_000].map(rollUp).join('\n')}
END;

CREATE TABLE movement (
  tank TEXT NOT NULL,
  start INTEGER NOT NULL,
  end INTEGER NOT NULL,
  product TEXT,
  kind TEXT NOT NULL,
  volume REAL NOT NULL,
  standard_volume REAL,
  mass REAL,
  spans_gap INTEGER NOT NULL,
  PRIMARY KEY (tank, start)
);
CREATE INDEX movement_by_end ON movement (end);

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
