import { hasValidCrc, hex, withCrc } from '../../collector/line/frame.ts';
import { respond } from '../../simulator/protocols.ts';
import { bytes } from './tanks.js';

/**
 * A device made of a manual's printed exchanges. A printed request gets its printed reply, byte for byte. Any other
 * read is answered from the registers that those replies show, then from `more`, then with zeros.
 */
export class ManualDevice {
  #replies = new Map();
  #tables = { 3: {}, 4: {} };
  #asked = new Set();

  /** `more` has hexadecimal register contents, by function and first address. */
  constructor(exchanges, more = {}) {
    for (const [code, blocks] of Object.entries(more)) {
      for (const [start, data] of Object.entries(blocks)) this.#learn(code, Number(start), bytes(data));
    }
    for (const [request, reply] of exchanges.map((exchange) => exchange.map(bytes))) {
      if (!hasValidCrc(request) || !hasValidCrc(reply)) throw new Error(`mistyped frame: ${hex(request)}`);
      this.#replies.set(hex(request), reply);
      if (reply[1] in this.#tables) this.#learn(reply[1], request.readUInt16BE(2), reply.subarray(3, -2));
    }
  }

  /** The printed requests that were never sent. */
  get unasked() {
    return [...this.#replies.keys()].filter((request) => !this.#asked.has(request));
  }

  attach(write) {
    const read = (code) => (start, count) =>
      Array.from({ length: count }, (_, index) => this.#tables[code][start + index] ?? 0);
    const registers = {
      readHolding: read(3),
      readInput: read(4),
      readCoils: () => [],
      writeRegister() {},
      readStatus: () => 0,
      loopsBack: true,
    };
    return (request) => {
      this.#asked.add(hex(request));
      const made = () => withCrc(Buffer.concat([request.subarray(0, 1), respond(registers, request.subarray(1, -2))]));
      queueMicrotask(() => write(this.#replies.get(hex(request)) ?? made()));
    };
  }

  #learn(code, start, data) {
    for (let index = 0; 2 * index < data.length; index++)
      this.#tables[code][start + index] = data.readUInt16BE(2 * index);
  }
}
