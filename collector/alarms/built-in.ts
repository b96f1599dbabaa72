/** The ids of the built-in alarms. A configured id cannot hold a slash, so they never clash with one. */
export const BUILT_IN = {
  device: (device: string) => `device/${device}`,
  input: (key: string) => `input/${key}`,
  figure: (tank: string, quantity: string) => `figure/${tank}/${quantity}`,
  movement: (tank: string) => `movement/${tank}`,
  unwatched: (scope: 'bus' | 'device' | 'input' | 'tank' | 'table' | 'setting', name: string) =>
    `unwatched/${scope}/${name}`,
  unguarded: (gap: Gap) => `unguarded/${gap}`,
  calibration: (tank: string) => `calibration/${tank}`,
  leak: (tank: string) => `leak/${tank}`,
  stuck: (tank: string) => `stuck/${tank}`,
  table: (tank: string) => `table/${tank}`,
  plan: (kind: PlanAlarm, tank: string) => `${kind}/${tank}`,
  line: (bus: string) => `line/${bus}`,
  worker: (bus: string) => `worker/${bus}`,
  journal: (bus: string) => `journal/${bus}`,
  clock: (bus: string) => `clock/${bus}`,
  recipient: (recipient: string) => `recipient/${recipient}`,
  report: (mailing: string) => `report/${mailing}`,
  store: (store: Store) => `store/${store}`,
  publisher: (publisher: Publisher) => `publish/${publisher}`,
  heartbeat: 'hub/heartbeat',
  reload: 'hub/reload',
  fallback: 'hub/fallback',
  console: 'hub/console',
  hubClock: 'hub/clock',
};

export const PLAN_ALARMS = ['target', 'overshoot', 'direction', 'imbalance'] as const;
export type PlanAlarm = (typeof PLAN_ALARMS)[number];

/** How a valid site file can leave a tank unguarded: no high limit, limits that cannot work, or another tank's gauge. */
export const GAPS = ['overfill', 'limits', 'source'] as const;
export type Gap = (typeof GAPS)[number];

export const isUnwatchedAlarm = (alarm: string) => alarm.startsWith('unwatched/');

/** Whether an alarm is about Tankwatch's own sight and reach. A high level or a leak is no fault of the collector. */
export const isOwnFault = (alarm: string) =>
  alarm.includes('/') &&
  !/^(stuck|table|target|overshoot|direction|imbalance|leak|limit|movement|unguarded|calibration)\//.test(alarm);

export const PUBLISHERS = ['modbus', 'mqtt'] as const;
export type Publisher = (typeof PUBLISHERS)[number];

export const STORES = ['influx', 'redis', 'history', 'journals', 'entered', 'disk'] as const;
export type Store = (typeof STORES)[number];
