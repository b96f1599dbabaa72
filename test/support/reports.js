import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { render, styleOf } from '../../collector/export/formats.ts';
import { buildReport } from '../../collector/reports/report.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX, Depot } from './depot.js';
import { temporaryFolder } from './files.js';
import { History, MINUTE } from './history.js';

export const NAMES = ['Резервуар вертикальный стальной с понтоном РВСП-2000 №1', 'РВС-2000 №2'];

/** Each millimetre holds 0.1 m³. */
export const tankOf = (number, product, name) => ({
  id: `T${number}`,
  name,
  source: `s1/${number}`,
  product,
  geometry: BOX,
});

/** A depot in Moscow, where it is 03:00 on 1 January 2026. It is polled once a minute, at 15 °C and 840 kg/m³. */
export class ReportingDepot extends Depot {
  dataDir = temporaryFolder();
  history = new History(this.dataDir);

  constructor(more) {
    const site = {
      site: { name: 'Нефтебаза «Северная»', timezone: 'Europe/Moscow', language: 'ru' },
      tanks: [tankOf(1, 'ДТ', NAMES[0]), tankOf(2, 'ДТ', NAMES[1]), tankOf(3, 'АИ-92')],
      groups: [{ id: 'south', name: 'Южный парк', tanks: ['T2', 'T3'] }],
      ...more,
    };
    super(site, '1m');
    this.site = site;
    this.levels = site.tanks.map(() => 5000);
  }

  /** Polls every tank, while the levels of the first ones go by so many millimetres. */
  run(minutes, ...changes) {
    for (let minute = 0; minute < minutes; minute++) {
      this.levels = this.levels.map((level, index) => level + (changes[index] ?? 0) / minutes);
      for (const [index, level] of this.levels.entries())
        this.poll('s1', { level, temperature: 15, density: 840 }, index + 1);
      this.wait(MINUTE);
    }
    return this;
  }

  async waybill(tank, direction, typed) {
    const fields = Object.fromEntries(Object.entries(typed).map(([field, value]) => [field, String(value)]));
    const entry = await this.submit('ticket', { tank, direction, confirm: true, ...fields });
    appendFileSync(join(this.dataDir, 'entered.jsonl'), `${JSON.stringify(entry)}\n`);
  }

  report(question) {
    this.book();
    return buildReport({ ...this.config, dataDir: this.dataDir }, question);
  }

  fileOf(sheet, wish) {
    return buffer(render(sheet, { ...styleOf(wish, this.config), zone: new Zone(this.config.site.timezone) }));
  }
}
