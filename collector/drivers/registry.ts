import type { Driver } from './driver.ts';
import { gamma8ma } from './gamma-8ma/driver.ts';
import { declaredModbus } from './modbus/driver.ts';
import { piu } from './piu/driver.ts';
import { shch } from './shch/driver.ts';
import { strunaPlus } from './struna-plus/driver.ts';
import { uvp02 } from './uvp-02/driver.ts';

const registry = {
  'struna-plus': strunaPlus,
  'gamma-8ma': gamma8ma,
  'uvp-02': uvp02,
  piu,
  shch,
  modbus: declaredModbus,
};

export type DriverName = keyof typeof registry;
export const DRIVERS: Record<DriverName, Driver> = registry;
