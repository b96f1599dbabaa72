import { hasValidCrc, withCrc } from '../collector/line/frame.ts';
import type { Clock } from '../collector/time/clock.ts';
import { systemClock } from '../collector/time/system-clock.ts';
import type { SimulatedInstrument } from './instruments/instrument.ts';
import { modbusRequestLength, respond, respondToKontakt } from './protocols.ts';

const BITS_A_CHARACTER = 11;

/** What goes wrong with one reply. Times are in milliseconds. */
export interface Mishap {
  lost?: boolean;
  /** The device is this much slower, and its later replies queue behind this one. */
  lateBy?: number;
  /** The reply comes a second time, this long after the first. */
  repeatAfter?: number;
  /** The reply comes in this many pieces, 16 ms apart. */
  pieces?: number;
  flipBit?: number;
  noiseBefore?: Buffer;
  noiseAfter?: Buffer;
  /** The adapter returns the request first. */
  echo?: boolean;
  /** The device, or a gateway in front of it, answers with this exception instead. */
  exception?: number;
}

export interface LineOptions {
  /** Without it, replies take no time. */
  baud?: number;
  /** From the end of the silence after a request to the start of the reply. */
  turnaround?: number;
  framing?: 'rtu' | 'modbus-tcp' | 'kontakt-1';
  clock?: Clock;
}

const PIECES_APART = 16;
const ROUNDING = 1e-6;

/** Instruments on one line, answering at the speed of the wire. The public fields are its fault switches. */
export class SimulatedLine {
  /** Addresses that do not answer. */
  readonly silent = new Set<number>();
  /** Devices ignore a request that comes sooner than this after traffic, or after a connect. */
  deafAfterTraffic = 0;
  deafAfterConnect = 0;
  /** Asked for each request, which it gets without its CRC. */
  mishap: (request: Buffer) => Mishap | undefined = () => undefined;

  /** `wireMs` is the least time that the answered exchanges could take: bytes, two silences and the turnaround. */
  readonly stats = { requests: 0, answered: 0, shortSilences: 0, wireMs: 0 };

  private readonly clock: Clock;
  private readonly character: number;
  private readonly deviceFreeAt = new Map<number, number>();
  private readonly outgoing: { at: number; send(): void }[] = [];
  private trafficEndedAt = Number.NEGATIVE_INFINITY;

  constructor(
    readonly devices: Record<number, SimulatedInstrument>,
    private readonly options: LineOptions = {},
  ) {
    this.clock = options.clock ?? systemClock;
    this.character = options.baud ? (1000 * BITS_A_CHARACTER) / options.baud : 0;
  }

  /** Joins a master to the line. Returns the function to call with the bytes that it sends. */
  attach(write: (bytes: Buffer) => void): (chunk: Buffer) => void {
    const listensAt = this.clock.now() + this.deafAfterConnect;
    let held: Buffer = Buffer.alloc(0);
    return (chunk) => {
      if (this.clock.now() < listensAt) return;
      held = Buffer.concat([held, chunk]);
      held = this.options.framing === 'modbus-tcp' ? this.takePackets(held, write) : this.takeFrames(held, write);
    };
  }

  private takeFrames(bytes: Buffer, write: (bytes: Buffer) => void): Buffer {
    let rest = bytes;
    while (rest.length >= 4) {
      const length = this.options.framing === 'kontakt-1' ? rest.readUInt8(2) + 4 : modbusRequestLength(rest);
      if (rest.length < length) break;
      const isIntact = hasValidCrc(rest.subarray(0, length));
      if (isIntact) this.serve(rest.subarray(0, length - 2), withCrc, write);
      rest = rest.subarray(isIntact ? length : 1);
    }
    return rest;
  }

  private takePackets(bytes: Buffer, write: (bytes: Buffer) => void): Buffer {
    let rest = bytes;
    while (rest.length >= 6 && rest.length >= 6 + rest.readUInt16BE(4)) {
      const packet = rest.subarray(0, 6 + rest.readUInt16BE(4));
      const wrap = (reply: Buffer) => Buffer.concat([packet.subarray(0, 4), Buffer.from([0, reply.length]), reply]);
      if (packet.length >= 8) this.serve(packet.subarray(6), wrap, write);
      rest = rest.subarray(packet.length);
    }
    return rest;
  }

  private serve(request: Buffer, wrap: (reply: Buffer) => Buffer, write: (bytes: Buffer) => void): void {
    const { character, clock, stats } = this;
    const address = request.readUInt8(0);
    const silence = clock.now() - this.trafficEndedAt;
    const requestEndsAt = clock.now() + (request.length + 2) * character;
    stats.requests += 1;
    if (this.options.framing !== 'modbus-tcp' && silence + ROUNDING < 3.5 * character) stats.shortSilences += 1;
    this.trafficEndedAt = requestEndsAt;

    const mishap = this.mishap(request) ?? {};
    if (mishap.echo) this.sendAt(requestEndsAt, wrap(request), write);
    const device = this.devices[address];
    if (!device || this.silent.has(address) || (this.deafAfterTraffic > 0 && silence < this.deafAfterTraffic)) return;
    const reply = this.answer(device, request, mishap);
    if (mishap.lost) return;

    const replyMs = (3.5 + reply.length + 2) * character + (this.options.turnaround ?? 0);
    stats.answered += 1;
    stats.wireMs += (request.length + 2 + 3.5) * character + replyMs;
    const endsAt = Math.max(requestEndsAt, this.deviceFreeAt.get(address) ?? 0) + replyMs + (mishap.lateBy ?? 0);
    this.deviceFreeAt.set(address, this.transmit(wrap(reply), endsAt, mishap, write));
  }

  /** Returns the reply with its address, and moves the device if the request changed that. */
  private answer(device: SimulatedInstrument, request: Buffer, { exception }: Mishap): Buffer {
    const [address, isKontakt] = [request.readUInt8(0), this.options.framing === 'kontakt-1'];
    if (exception) return Buffer.from([address, ...(isKontakt ? [250, 2] : [request.readUInt8(1) | 0x80]), exception]);
    const body = (isKontakt ? respondToKontakt : respond)(device, request.subarray(1));
    const { movedTo = address } = device;
    if (movedTo !== address) {
      delete this.devices[address];
      this.devices[movedTo] = device;
    }
    device.movedTo = undefined;
    // Only Kontakt-1 answers from the new address.
    return Buffer.from([isKontakt ? movedTo : address, ...body]);
  }

  /** Returns the moment at which the device has finished. */
  private transmit(reply: Buffer, at: number, mishap: Mishap, write: (bytes: Buffer) => void): number {
    const { flipBit, noiseBefore, noiseAfter, pieces = 1, repeatAfter } = mishap;
    const damaged = Buffer.from(reply);
    if (flipBit !== undefined) {
      const byte = Math.floor(flipBit / 8) % reply.length;
      damaged[byte] = reply.readUInt8(byte) ^ (1 << (flipBit % 8));
    }
    const bytes = Buffer.concat([noiseBefore, damaged, noiseAfter].filter((part) => part !== undefined));
    const size = Math.ceil(bytes.length / pieces);
    let endsAt = at;
    for (let piece = 0; piece * size < bytes.length; piece++) {
      endsAt = at + piece * PIECES_APART;
      this.sendAt(endsAt, bytes.subarray(piece * size, (piece + 1) * size), write);
    }
    if (repeatAfter === undefined) return endsAt;
    endsAt += repeatAfter + reply.length * this.character;
    this.sendAt(endsAt, reply, write);
    return endsAt;
  }

  private sendAt(at: number, bytes: Buffer, write: (bytes: Buffer) => void): void {
    const { clock, outgoing } = this;
    const send = () => {
      this.trafficEndedAt = clock.now();
      write(bytes);
    };
    // Sleepers can wake out of order, so each sends whatever is due, from one ordered list.
    outgoing.splice(outgoing.findLastIndex((other) => other.at <= at) + 1, 0, { at, send });
    void clock.sleepUntil(at).then(() => {
      while (outgoing[0] && outgoing[0].at <= at) outgoing.shift()?.send();
    });
  }
}
