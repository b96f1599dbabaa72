/** Settings as a table of fields over the bytes of a reply, so that a driver's list reads like its manual's. */
import type { Registers } from '../line/registers.ts';
import type { Change, Setting } from './capabilities.ts';
import { type Codec, optionIn } from './codecs.ts';

/** The offset counts in the unit given to `settingsIn`. */
export type Field = [offset: number, name: string, codec: Codec, unit?: string];

export interface Block {
  bytes: Buffer;
  prefix?: string;
  /** Bytes to one step of a field's offset: 2 for registers, where 0.5 is the low byte. */
  step: 1 | 2;
  /** Gets the whole block with the change made, and the span of the change in steps. Absent if nothing can be written. */
  write?(changed: Buffer, from: number, to: number): Promise<void>;
}

export function settingsIn({ bytes, prefix = '', step, write }: Block, fields: Field[]): Setting[] {
  return fields.map(([offset, name, { size, decode, encode, amend, volatile }, unit]) => {
    const start = offset * step;
    const setting: Setting = {
      name: prefix + name,
      value: decode(bytes.subarray(start, start + size)),
      unit,
      volatile,
    };
    if (!encode || !write) return setting;
    const writeField = (block: Buffer) => write(block, Math.floor(offset), Math.ceil(offset + size / step));
    const change = (text: string): Change => ({
      value: decode(encode(text)),
      apply() {
        const changed = Buffer.from(bytes);
        // Encoded again, because "now" has moved on.
        encode(text).copy(changed, start);
        return writeField(changed);
      },
      undo: volatile ? undefined : () => writeField(bytes),
      ...amend?.(text, setting.value),
    });
    return { ...setting, change };
  });
}

/** A block of registers from `start`, of which a change writes only those that it touches. */
export function registerBlock(
  registers: Registers,
  start: number,
  write?: (start: number, data: Buffer) => Promise<void>,
): Block {
  const writeSpan: Block['write'] =
    write && ((changed, from, to) => write(start + from, changed.subarray(2 * from, 2 * to)));
  return { bytes: registers.bytes, step: 2, write: writeSpan };
}

/** The setting, with more said about each change to it. */
export function amended(setting: Setting, more: (change: Change, text: string) => Partial<Change>): Setting {
  const { change } = setting;
  if (!change) return setting;
  return {
    ...setting,
    change(text) {
      const plain = change(text);
      return { ...plain, ...more(plain, text) };
    },
  };
}

/** A command that the device takes but cannot report, such as a restart. */
export function action(name: string, options: string[], apply: (option: number) => Promise<unknown>): Setting {
  const change = (given: string): Change => {
    const option = optionIn(given, options);
    return { value: given, writeOnly: true, apply: async () => void (await apply(option)) };
  };
  return { name, value: 'cannot be read', volatile: true, change };
}
