import { resolve } from 'node:path';
import { IS_WINDOWS } from '../platform/windows.ts';

/** Also as `\\.\COM12` or `com3:`, and in the Cyrillic letters that look the same. */
const COM_PORT = /^(?:\\\\\.\\)?[cс][oо][mм] ?(\d+):?$/i;

/**
 * The name by which a serial port is opened. Only a relative path on Unix depends on `folder`: a remote bus's port is on
 * another host, which may run the other system.
 */
export function portName(written: string, folder: string): string {
  const number = COM_PORT.exec(written)?.[1];
  if (number) return `COM${number}`;
  return IS_WINDOWS ? written : resolve(folder, written);
}
