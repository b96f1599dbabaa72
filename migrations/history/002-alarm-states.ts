export default `
ALTER TABLE alarm_event ADD COLUMN change TEXT;  -- raised, cleared, acknowledged, shelved and so on
ALTER TABLE alarm_event ADD COLUMN status TEXT;  -- the alarm's ISA-18.2 state after it
ALTER TABLE alarm_event ADD COLUMN who TEXT;
ALTER TABLE alarm_event ADD COLUMN comment TEXT;
ALTER TABLE alarm_event ADD COLUMN until INTEGER;

UPDATE alarm_event SET
  change = iif(state = 'active', 'raised', 'cleared'),
  status = iif(state = 'active', 'unacknowledged', 'normal');

CREATE INDEX alarm_event_by_alarm ON alarm_event (alarm, time);
`;
