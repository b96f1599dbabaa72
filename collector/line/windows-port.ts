/** Parity and writing for a COM port that serialport has opened. Its own writes are too late for a switch within a frame. */
import { Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { ParityControl } from './ninth-bit.ts';

/** From the Windows headers, for 64 bits. */
const DCB = { size: 28, flags: 8, parity: 19 };
const PARITY = { odd: 1, even: 2, mark: 3, space: 4 };
const [CHECKS_PARITY, REPLACES_ERRORS, ABORTS_ON_ERROR] = [0x2, 0x400, 0x4000];
const OVERLAPPED = { size: 32, event: 24 };
const ERROR_IO_PENDING = 997;

const WRITE_TIMEOUT = 1000;
/** A start bit, nine bits, and up to two stop bits. */
const BITS_A_BYTE = 12;
/** For an adapter to pass on what it has been given, in milliseconds. */
const USB_DELAY = 2;

export async function windowsPort(
  handle: number,
  baud: number,
): Promise<ParityControl & { write(bytes: Buffer): void }> {
  const kernel = await kernel32();
  const settings = Buffer.alloc(DCB.size);
  settings.writeUInt32LE(DCB.size);
  let sentAt = 0;
  return {
    set(parity) {
      // A write may end before its bytes have left. A sleep could last 15 ms, which is more than the device allows.
      while (performance.now() < sentAt);
      if (!kernel.getState(handle, settings)) return false;
      // Replies carry a ninth bit of 0, whatever parity is set for sending, so it must not be checked.
      const flags = settings.readInt32LE(DCB.flags) & ~(CHECKS_PARITY | REPLACES_ERRORS | ABORTS_ON_ERROR);
      settings.writeInt32LE(flags, DCB.flags);
      settings[DCB.parity] = PARITY[parity];
      return Boolean(kernel.setState(handle, settings));
    },
    write(bytes) {
      if (writeAndWait(kernel, handle, bytes) < bytes.length) throw new Fault(phrase('port_not_sending'));
      sentAt = performance.now() + (1000 * BITS_A_BYTE * bytes.length) / baud + USB_DELAY;
    },
  };
}

/** Returns the number of bytes that the driver took. */
function writeAndWait(kernel: Awaited<ReturnType<typeof kernel32>>, handle: number, bytes: Buffer): number {
  const [overlapped, count] = [Buffer.alloc(OVERLAPPED.size), Buffer.alloc(4)];
  const event = kernel.createEvent(null, 1, 0, null);
  overlapped.writeBigInt64LE(BigInt(event), OVERLAPPED.event);
  try {
    if (!kernel.write(handle, bytes, bytes.length, null, overlapped) && kernel.lastError() !== ERROR_IO_PENDING)
      return 0;
    if (kernel.wait(event, WRITE_TIMEOUT) !== 0) kernel.cancel(handle, overlapped);
    // Even a cancelled write must end before its buffers are given up.
    return kernel.result(handle, overlapped, count, 1) ? count.readUInt32LE() : 0;
  } finally {
    kernel.close(event);
  }
}

async function kernel32() {
  const { default: koffi } = await import('koffi');
  const library = koffi.load('kernel32.dll');
  return {
    getState: library.func('int GetCommState(intptr_t, void *)'),
    setState: library.func('int SetCommState(intptr_t, void *)'),
    createEvent: library.func('intptr_t CreateEventW(void *, int, int, void *)'),
    write: library.func('int WriteFile(intptr_t, void *, uint32_t, void *, void *)'),
    wait: library.func('uint32_t WaitForSingleObject(intptr_t, uint32_t)'),
    cancel: library.func('int CancelIoEx(intptr_t, void *)'),
    result: library.func('int GetOverlappedResult(intptr_t, void *, void *, int)'),
    close: library.func('int CloseHandle(intptr_t)'),
    lastError: library.func('uint32_t GetLastError()'),
  };
}
