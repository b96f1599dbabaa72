/** Tankwatch and its peers, one after another, on the same paced line behind a pseudo-terminal. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StrunaSimulator } from '../dist/simulator/instruments/struna-plus.js';
import { SimulatedLine } from '../dist/simulator/line.js';
import { serveOnPty } from '../dist/simulator/ports.js';
import { DEBIAN_PYTHON, isAvailable } from '../scripts/debian-tools.js';
import { Program, until } from '../test/support/processes.js';
import { exported, jsonLines, ROOT } from '../test/support/tankwatch.js';
import { cpuSeconds, measurement, rounded, SCHEDULERS, startCollector } from './harness.js';

const BAUD = 19_200;
const TURNAROUND = 5;
const REGISTERS = 42;
/** A request of 8 bytes, its reply and two silences, at 11 bits a character, and the turnaround. */
const EXCHANGE_MS = ((8 + 5 + 2 * REGISTERS + 2 * 3.5) * 11 * 1000) / BAUD + TURNAROUND;
const SIXTEEN = Array.from({ length: 16 }, (_, index) => index + 1);

const trueLevel = (address, channel) => 1000 * address + 10 * channel;

function peer(command, script) {
  return async (context, path, gauges) => {
    const program = new Program(command, [`${ROOT}bench/peers/${script}`, path, JSON.stringify(gauges)]);
    context.later(() => program.killGroup());
    return {
      pid: program.pid,
      levels: async () => jsonLines(program.stdout.slice(0, program.stdout.lastIndexOf('\n') + 1)),
    };
  };
}

function tankwatch(scheduler) {
  return async (context, path, gauges) => {
    const devices = [...new Set(gauges.map(([address]) => address))].map((address) => {
      const channels = gauges.filter(([other]) => other === address).map(([, channel]) => channel);
      return { id: String(address), driver: 'struna-plus', address, channels, every: '1ms' };
    });
    const buses = [{ id: 'line', serial: { path, baud: BAUD, parity: 'odd' }, timeout: '500ms', devices }];
    const collector = await startCollector(context, scheduler, { buses });
    const levels = async () => {
      const readings = (await exported(collector.file)).filter(
        ({ quantity, quality }) => quantity === 'level' && quality === 'good',
      );
      return readings.map(({ device, channel, value }) => [Number(device), channel, value]);
    };
    return { pid: (await collector.health()).buses[0].pid, levels };
  };
}

const CONTENDERS = {
  ...Object.fromEntries(SCHEDULERS.map((scheduler) => [`Tankwatch, ${scheduler}`, tankwatch(scheduler)])),
  'modbus-serial': peer(process.execPath, 'modbus-serial.js'),
  ...(isAvailable('pymodbus') && { pymodbus: peer(DEBIAN_PYTHON, 'pymodbus_loop.py') }),
};

/** `gauges` are [address, channel]. `trial` gets the line once the contender has started to read levels from it. */
async function compare(gauges, trial, silent = []) {
  const results = {};
  for (const [name, start] of Object.entries(CONTENDERS)) {
    results[name] = await measurement(async (context) => {
      const instruments = {};
      for (const [address, channel] of gauges) {
        const contents = () => ({
          level: trueLevel(address, channel),
          water: 0,
          volume: 1,
          density: 750,
          temperature: 9,
        });
        instruments[address] ??= new StrunaSimulator({});
        instruments[address].channels[channel] = { type: 'level', contents };
      }
      const line = new SimulatedLine(instruments, { baud: BAUD, turnaround: TURNAROUND });
      for (const address of silent) line.silent.add(address);
      const state = { line, levelReads: [], lateBy: () => 0 };
      line.mishap = (request) => {
        if (request[5] !== REGISTERS || line.silent.has(request[0])) return undefined;
        state.levelReads.push({ address: request[0], at: performance.now() });
        return { lateBy: state.lateBy() };
      };
      const port = await serveOnPty(line, join(context.folder, 'tty'));
      context.later(port.close);
      const contender = await start(context, port.path, gauges);
      await until(() => state.levelReads.length > 2 * gauges.length);
      return trial({ ...contender, state });
    });
  }
  return results;
}

/** Only exchanges that bring a level count as useful, so fences and profiles count against Tankwatch. */
async function usefulShare({ state, pid }, seconds) {
  const before = { reads: state.levelReads.length, cpu: cpuSeconds(pid), ...state.line.stats };
  await sleep(1000 * seconds);
  const reads = state.levelReads.slice(before.reads);
  return {
    'share of the wire limit': rounded(((reads.length - 1) * EXCHANGE_MS) / (reads.at(-1).at - reads[0].at), 3),
    'silences cut short': `${state.line.stats.shortSilences - before.shortSilences} of ${state.line.stats.requests - before.requests}`,
    'CPU, % of a core': rounded((100 * (cpuSeconds(pid) - before.cpu)) / seconds, 1),
  };
}

const oneChannelEach = SIXTEEN.map((address) => [address, 1]);

export const healthyGauges = () => compare(oneChannelEach, (contender) => usefulShare(contender, 60));

export function silentGauges() {
  const silent = [4, 11];
  const trial = async (contender) => {
    const share = await usefulShare(contender, 60);
    const { line, levelReads } = contender.state;
    line.silent.clear();
    const returnedAt = performance.now();
    await until(() => silent.every((gauge) => levelReads.some(({ address }) => address === gauge)));
    return { ...share, 'back after, s': rounded((performance.now() - returnedAt) / 1000, 1) };
  };
  return compare(oneChannelEach, trial, silent);
}

export function lateReplies() {
  const trial = async ({ state, levels }) => {
    for (const delay of [700, 3000, 700]) {
      const delays = [delay];
      state.lateBy = () => delays.pop();
      await sleep(delay + 5000);
    }
    const all = await levels();
    return {
      levels: all.length,
      wrong: all.filter(([address, channel, value]) => value !== trueLevel(address, channel)).length,
    };
  };
  return compare(
    SIXTEEN.map((channel) => [80, channel]),
    trial,
  );
}
