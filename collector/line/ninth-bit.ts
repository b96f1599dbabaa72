/** Kontakt-1 marks the address byte by setting its parity bit to 1, and clears that bit on every other byte. */

import { realpathSync } from 'node:fs';
import { Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

export type Parity = 'mark' | 'space' | 'even' | 'odd';

export interface ParityControl {
  /** Waits until all that was written has left, then switches. Returns whether the port took the setting. */
  set(parity: Parity): boolean;
}

/** Returns a function that writes a whole frame. It is synchronous, as the device allows only 10 ms between bytes. */
export function ninthBitWriter(control: ParityControl, write: (bytes: Buffer) => void): (frame: Buffer) => void {
  const hasStickParity = control.set('mark') && control.set('space');
  if (!hasStickParity && !(control.set('odd') && control.set('even'))) {
    throw new Fault(phrase('port_no_parity_bit'));
  }
  // Many USB adapters lack mark and space parity. Even or odd, chosen for each byte, gives the same bits.
  const parityFor = (byte: number, ninthBit: number): Parity => {
    if (hasStickParity) return ninthBit === 1 ? 'mark' : 'space';
    return onesIn(byte) % 2 === ninthBit ? 'even' : 'odd';
  };
  return (frame) => {
    const parities = [...frame].map((byte, index) => parityFor(byte, Number(index === 0)));
    let start = 0;
    for (const [index, parity] of parities.entries()) {
      if (parities[index + 1] === parity) continue;
      if (!control.set(parity)) throw new Fault(phrase('port_refused_parity', parity));
      write(frame.subarray(start, index + 1));
      start = index + 1;
    }
  };
}

const onesIn = (byte: number) => byte.toString(2).replaceAll('0', '').length;

/** From Linux's asm-generic headers, which these architectures share. */
const ARCHITECTURES = ['x64', 'ia32', 'arm', 'arm64', 'riscv64'];
const IOCTL = { get: 0x5401, setAfterDrain: 0x5403 };
const TERMIOS = { size: 64, inputFlags: 0, controlFlags: 8 };
const [INPCK, PARENB, PARODD, CMSPAR] = [0x10, 0x100, 0x200, 0x4000_0000];
const FLAGS = { even: PARENB, odd: PARENB | PARODD, space: PARENB | CMSPAR, mark: PARENB | CMSPAR | PARODD };

/** serialport refuses mark and space parity on Linux, so they are set on its open descriptor. */
export async function parityControl(path: string, fd: number | null | undefined): Promise<ParityControl> {
  if (process.platform !== 'linux' || !ARCHITECTURES.includes(process.arch) || typeof fd !== 'number') {
    throw new Fault(phrase('port_no_ninth_bit', process.platform, process.arch));
  }
  const { default: koffi } = await import('koffi');
  const ioctl = koffi.load(null as unknown as string).func('int ioctl(int fd, unsigned long request, void *termios)');
  // A pseudo-terminal has no wire, and drops PARENB while keeping the rest.
  const checked = (realpathSync(path).startsWith('/dev/pts/') ? 0 : PARENB) | PARODD | CMSPAR;
  const termios = Buffer.alloc(TERMIOS.size);
  const change = (offset: number, clear: number, set: number) =>
    termios.writeInt32LE((termios.readInt32LE(offset) & ~clear) | set, offset);
  return {
    set(parity) {
      if (ioctl(fd, IOCTL.get, termios) !== 0) return false;
      // Replies carry a ninth bit of 0, whatever parity is set for sending, so it must not be checked.
      change(TERMIOS.inputFlags, INPCK, 0);
      change(TERMIOS.controlFlags, FLAGS.mark, FLAGS[parity]);
      if (ioctl(fd, IOCTL.setAfterDrain, termios) !== 0 || ioctl(fd, IOCTL.get, termios) !== 0) return false;
      return (termios.readInt32LE(TERMIOS.controlFlags) & checked) === (FLAGS[parity] & checked);
    },
  };
}
