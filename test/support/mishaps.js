/**
 * What can go wrong with a `Farm`. Each mishap takes the farm and a seeded die, and returns its name, how to `mend` it,
 * and the tanks that it `blinds`, if any. Every other tank's alarms must go on as if nothing had happened.
 */
import { createHash } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { Database } from '../../collector/storage/sqlite.ts';
import { TABLE } from './farm.js';
import { DAY, HOUR } from './history.js';

const pick = (die, options) => options[die(options.length)];

/** Picks a kind of file first, so that the many journals do not crowd out the rest. */
function fileOf({ data }, die, wanted = /./) {
  const files = readdirSync(data, { recursive: true })
    .filter(
      (name) =>
        wanted.test(name) &&
        !/damaged|\.new$/.test(name) &&
        statSync(join(data, name), { throwIfNoEntry: false })?.isFile(),
    )
    .sort();
  const kindOf = (name) => name.replace(/^.*\/|-\d+\.db.*|\.db.*/g, '');
  const kind = pick(die, [...new Set(files.map(kindOf))]);
  const name = pick(
    die,
    files.filter((one) => kindOf(one) === kind),
  );
  return [name, join(data, name)];
}

function overwrite(file, bytes, at) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, bytes, 0, bytes.length, at);
  closeSync(descriptor);
}

const noise = (seed) => createHash('shake256', { outputLength: 4096 }).update(String(seed)).digest();

export const FILE_MISHAPS = {
  damaged(farm, die) {
    const [name, file] = fileOf(farm, die);
    const at = Math.floor((statSync(file).size * die(100)) / 100);
    const [how, damage] = pick(die, [
      ['with its start zeroed', () => overwrite(file, Buffer.alloc(4096), 0)],
      ['with noise in it', () => overwrite(file, noise(at), at)],
      // SQLite maps this one into memory, and the system ends a process whose map is cut from under it.
      ...(name.endsWith('-shm') ? [] : [['cut short', () => truncateSync(file, at)]]),
    ]);
    damage();
    return { name: `${name} ${how}` };
  },
  deleted(farm, die) {
    const [name, file] = fileOf(farm, die);
    rmSync(file, { force: true });
    return { name: `${name} deleted` };
  },
  unreadable(farm, die) {
    const [name, file] = fileOf(farm, die);
    const { mode } = statSync(file);
    chmodSync(file, 0);
    return { name: `${name} unreadable`, mend: () => existsSync(file) && chmodSync(file, mode) };
  },
  locked(farm, die) {
    const [name, file] = fileOf(farm, die, /\.db$/);
    const database = new Database(file);
    try {
      database.exec('BEGIN EXCLUSIVE');
    } catch {
      database.close();
      return { name: `${name} opened, but too damaged to lock` };
    }
    const mend = () => {
      database.exec('ROLLBACK');
      database.close();
    };
    return { name: `${name} locked`, mend };
  },
};

export const OTHER_MISHAPS = {
  full({ disk }) {
    disk.fill();
    return { name: 'a full disk', mend: disk.free };
  },
  stalled({ stall }) {
    stall.stall();
    return { name: 'a stalled disk', mend: stall.release, keepsFromStarting: true };
  },
  clock(farm, die) {
    const error = pick(die, [-Date.now(), 1826 * DAY, -2 * DAY, HOUR, -HOUR, 76_000]);
    farm.setClock(error);
    return { name: `the clock ${error} ms wrong`, mend: () => farm.setClock(0) };
  },
  site(farm) {
    writeFileSync(farm.file, `dataDir: ${farm.data}\nbuses: [{ id: north`);
    return { name: 'a broken site file', mend: () => farm.save() };
  },
  table(farm) {
    rmSync(farm.table);
    return { name: 'no table', mayBlind: ['table'], mend: () => writeFileSync(farm.table, TABLE) };
  },
  input({ lines, meter, statuses }, die) {
    const silent = (line, ...addresses) => [
      () => addresses.map((address) => line.silent.add(address)),
      () => line.silent.clear(),
    ];
    const set = (target, key, value) => [
      () => Object.assign(target, { [key]: value }),
      () => Object.assign(target, { [key]: 0 }),
    ];
    const [name, blinds, [spoil, mend]] = pick(die, [
      ['a dead gauge', ['radar'], silent(lines.north, 1)],
      ['a dead line', ['radar', 'table'], silent(lines.north, 1, 2)],
      ['a meter in per cent', ['meter'], set(meter, 'scaleType', 2)],
      ['a failed water float', ['struna'], set(statuses, 'water', 0x02)],
      ['a doubtful level', ['struna'], set(statuses, 'level', 0x01)],
    ]);
    spoil();
    return { name, blinds, mend };
  },
};
