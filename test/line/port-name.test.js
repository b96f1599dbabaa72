import { expect, test } from 'vitest';
import { portName } from '../../collector/line/port-name.ts';

test.each([
  ['COM3', 'COM3'],
  ['com3:', 'COM3'],
  ['COM 3', 'COM3'],
  [String.raw`\\.\COM12`, 'COM12'],
  // Typed on the Russian layout.
  ['\u0421\u041e\u041c3', 'COM3'],
  ['/dev/ttyS0', '/dev/ttyS0'],
  ['ports/com3', '/site/ports/com3'],
])('the port %s is opened as %s', (written, opened) => {
  expect(portName(written, '/site')).toBe(opened);
});
