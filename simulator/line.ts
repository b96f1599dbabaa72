import { hasValidCrc } from '../collector/line/frame.ts';
import type { Clock } from '../collector/time/clock.ts';
import { systemClock } from '../collector/time/system-clock.ts';
import type { SimulatedInstrument } from './instruments/instrument.ts';
import { modbusRequestLength, respond, respondToKontakt } from './protocols.ts';
import { distorted, framed, isRefusal, type Quirks } from './quirks.ts';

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
  /** The device says that it is working on it, serves other requests meanwhile, and answers this much later. */
  deferBy?: number;
  /** The connection is lost this long after the request. */
  cutAfter?: number;
}

export interface LineOptions {
  /** Without it, replies take no time. */
  baud?: number;
  /** From the end of the silence after a request to the start of the reply. */
  turnaround?: number;
  framing?: 'rtu' | 'modbus-tcp' | 'kontakt-1';
  clock?: Clock;
}

interface Connection {
  isOpen: boolean;
  write(bytes: Buffer): void;
  close(): void;
}

/** Where a request came from, with its Modbus TCP header if it had one. */
interface Asker {
  connection: Connection;
  header?: Buffer;
}

const BUSY = 6;
const CLOSING_TAKES = 5;
const PIECES_APART = 16;
const ROUNDING = 1e-6;

/** Instruments on one line, answering at the speed of the wire. The public fields are its fault switches. */
export class SimulatedLine {
  /** Addresses that do not answer. */
  readonly silent = new Set<number>();
  /** Devices ignore a request that comes sooner than this after traffic, or after a connect. */
  deafAfterTraffic = 0;
  deafAfterConnect = 0;
  quirks: Quirks = {};
  /** Asked for each request, which it gets without its CRC. */
  mishap: (request: Buffer) => Mishap | undefined = () => undefined;

  /** `wireMs` is the least time that the answered exchanges could take: bytes, two silences and the turnaround. */
  readonly stats = { requests: 0, answered: 0, shortSilences: 0, wireMs: 0 };

  private readonly clock: Clock;
  private readonly character: number;
  private readonly deviceFreeAt = new Map<number, number>();
  private readonly servedAt = new Map<number, number>();
  private latestAsker?: Asker;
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
  attach(write: (bytes: Buffer) => void, close = () => {}): (chunk: Buffer) => void {
    const listensAt = this.clock.now() + this.deafAfterConnect;
    const connection = { isOpen: true, write, close };
    let held: Buffer = Buffer.alloc(0);
    return (chunk) => {
      if (this.clock.now() < listensAt || !connection.isOpen) return;
      held = Buffer.concat([held, chunk]);
      held =
        this.options.framing === 'modbus-tcp' ? this.takePackets(held, connection) : this.takeFrames(held, connection);
    };
  }

  private takeFrames(bytes: Buffer, connection: Connection): Buffer {
    let rest = bytes;
    while (rest.length >= 4) {
      const length = this.options.framing === 'kontakt-1' ? rest.readUInt8(2) + 4 : modbusRequestLength(rest);
      if (rest.length < length) break;
      const isIntact = hasValidCrc(rest.subarray(0, length));
      if (isIntact) this.serve(rest.subarray(0, length - 2), { connection });
      rest = rest.subarray(isIntact ? length : 1);
    }
    return rest;
  }

  private takePackets(bytes: Buffer, connection: Connection): Buffer {
    let rest = bytes;
    while (rest.length >= 6 && rest.length >= 6 + rest.readUInt16BE(4)) {
      const packet = rest.subarray(0, 6 + rest.readUInt16BE(4));
      if (packet.length >= 8) this.serve(packet.subarray(6), { connection, header: packet.subarray(0, 6) });
      rest = rest.subarray(packet.length);
    }
    return rest;
  }

  private serve(request: Buffer, asker: Asker): void {
    const { character, clock, stats, quirks } = this;
    const address = request.readUInt8(0);
    const silence = clock.now() - this.trafficEndedAt;
    const requestEndsAt = clock.now() + (request.length + 2) * character;
    stats.requests += 1;
    if (this.options.framing !== 'modbus-tcp' && silence + ROUNDING < 3.5 * character) stats.shortSilences += 1;
    this.trafficEndedAt = requestEndsAt;
    this.latestAsker = asker;

    const mishap = this.mishap(request) ?? {};
    if (mishap.echo) this.at(requestEndsAt, () => this.write(asker, framed(request, asker.header, {})));
    if (mishap.cutAfter !== undefined) clock.after(mishap.cutAfter, () => hangUp(asker));
    const device = this.devices[address];
    if (!device || this.silent.has(address) || (this.deafAfterTraffic > 0 && silence < this.deafAfterTraffic)) return;
    const reply = this.answer(device, request, mishap.exception ?? this.busyCode(address));
    const refusal = isRefusal(reply) && reply[2] !== BUSY ? quirks.refusal : undefined;
    if (refusal === 'closing') this.at(requestEndsAt, () => hangUp(asker));
    if (mishap.lost || refusal === 'silence' || refusal === 'closing') return;

    const replyMs = (3.5 + reply.length + 2) * character + (this.options.turnaround ?? 0);
    stats.answered += 1;
    stats.wireMs += (request.length + 2 + 3.5) * character + replyMs;
    const endsAt = Math.max(requestEndsAt, this.deviceFreeAt.get(address) ?? 0) + replyMs + (mishap.lateBy ?? 0);
    const first = mishap.deferBy === undefined ? distorted(reply, { ...quirks, refusal }) : this.acceptanceOf(request);
    const doneAt = this.transmit(first, endsAt, mishap, asker);
    this.deviceFreeAt.set(address, doneAt);
    if (mishap.deferBy !== undefined) this.transmit(reply, doneAt + mishap.deferBy, {}, asker);
    // The master may already be sending its next request when this reaches it.
    if (quirks.closesAfterReply) this.at(doneAt, () => hangUp(asker, clock));
  }

  private busyCode(address: number): number | undefined {
    const now = this.clock.now();
    if (now < (this.servedAt.get(address) ?? Number.NEGATIVE_INFINITY) + (this.quirks.busyFor ?? 0)) return BUSY;
    this.servedAt.set(address, now);
    return undefined;
  }

  /** "Accepted, working": exception 05, or Kontakt-1's form of it (UVP-02 manual, section Е 1.3). */
  private acceptanceOf([address = 0, code = 0]: Buffer): Buffer {
    return Buffer.from(this.options.framing === 'kontakt-1' ? [address, code, 2, 0] : [address, code | 0x80, 5]);
  }

  /** Returns the reply with its address, and moves the device if the request changed that. */
  private answer(device: SimulatedInstrument, request: Buffer, exception?: number): Buffer {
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
  private transmit(reply: Buffer, at: number, mishap: Mishap, asker: Asker): number {
    const { pieces = 1, repeatAfter } = mishap;
    // A gateway decides whose a reply is only when it has come.
    const hearer = () => (this.quirks.relabels ? (this.latestAsker ?? asker) : asker);
    const send = (part: (bytes: Buffer) => Buffer) => () =>
      this.write(hearer(), part(framed(reply, hearer().header, this.quirks)));
    const pieceOf = (bytes: Buffer, piece: number) => {
      const size = Math.ceil(bytes.length / pieces);
      return bytes.subarray(piece * size, (piece + 1) * size);
    };
    for (let piece = 0; piece < pieces; piece++)
      this.at(
        at + piece * PIECES_APART,
        send((bytes) => pieceOf(damaged(bytes, mishap), piece)),
      );
    const endsAt = at + (pieces - 1) * PIECES_APART;
    if (repeatAfter === undefined) return endsAt;
    const repeatEndsAt = endsAt + repeatAfter + (reply.length + 2) * this.character;
    this.at(
      repeatEndsAt,
      send((bytes) => bytes),
    );
    return repeatEndsAt;
  }

  private write({ connection }: Asker, bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.trafficEndedAt = this.clock.now();
    if (connection.isOpen) connection.write(bytes);
  }

  private at(at: number, send: () => void): void {
    const { clock, outgoing } = this;
    // Sleepers can wake out of order, so each sends whatever is due, from one ordered list.
    outgoing.splice(outgoing.findLastIndex((other) => other.at <= at) + 1, 0, { at, send });
    void clock.sleepUntil(at).then(() => {
      while (outgoing[0] && outgoing[0].at <= at) outgoing.shift()?.send();
    });
  }
}

/** With a `clock`, the other end learns of it a moment later. */
function hangUp({ connection }: Asker, clock?: Clock): void {
  if (!connection.isOpen) return;
  connection.isOpen = false;
  if (clock) clock.after(CLOSING_TAKES, connection.close);
  else connection.close();
}

function damaged(reply: Buffer, { flipBit, noiseBefore, noiseAfter }: Mishap): Buffer {
  const bytes = Buffer.from(reply);
  if (flipBit !== undefined) {
    const byte = Math.floor(flipBit / 8) % reply.length;
    bytes[byte] = reply.readUInt8(byte) ^ (1 << (flipBit % 8));
  }
  return Buffer.concat([noiseBefore, bytes, noiseAfter].filter((part) => part !== undefined));
}
