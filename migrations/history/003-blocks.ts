/** `sample` and `rollup` stay, and the running collector moves their rows into blocks. */
export default `
DROP TRIGGER sample_added;

CREATE TABLE batch (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  first INTEGER NOT NULL, -- the times of its samples, which all lie in one hour
  last INTEGER NOT NULL,
  data BLOB NOT NULL
);
CREATE INDEX batch_by_time ON batch (first);

CREATE TABLE block (
  step INTEGER NOT NULL,   -- 0 for samples, else that of its roll-ups; -1 once it is found damaged
  time INTEGER NOT NULL,   -- when its hour begins, or for hourly roll-ups its day
  family INTEGER NOT NULL, -- the first series of its gauge's channel, its tank, or its health
  last INTEGER NOT NULL,   -- the time of its last sample
  data BLOB NOT NULL
);
CREATE INDEX block_by_key ON block (step, time, family);

-- Entries of the ledger, adjustments of stock, leak tests and finished operations.
CREATE TABLE tank_fact (
  id TEXT PRIMARY KEY,
  fact TEXT NOT NULL,
  time INTEGER NOT NULL,
  tank TEXT NOT NULL,
  details TEXT NOT NULL -- JSON
);
CREATE INDEX tank_fact_by_time ON tank_fact (fact, time);

-- The hours with roll-ups that InfluxDB has yet to get.
CREATE TABLE unpublished (
  time INTEGER NOT NULL,
  family INTEGER NOT NULL,
  since INTEGER NOT NULL, -- the first such minute
  taken INTEGER,          -- the first minute that is on its way to the journal
  UNIQUE (time, family)
);
`;
