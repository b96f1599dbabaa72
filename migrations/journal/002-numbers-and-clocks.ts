export default `
-- An entry is numbered within its run before the file has been read, so seq is now only its place in the file.
-- Where this is null, the two are the same.
ALTER TABLE entry ADD COLUMN number INTEGER;
CREATE UNIQUE INDEX entry_by_number ON entry (run, coalesce(number, seq));

-- The setting of the clock that stamped the records, as JSON, if that clock was in doubt.
ALTER TABLE entry ADD COLUMN doubt TEXT;

-- The watch has become a reader of its own. A journal that has no such reader forgets these rows when it is opened.
INSERT INTO pending SELECT 'watch', seq, count FROM pending WHERE reader = 'hub';
`;
