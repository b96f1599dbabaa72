import { balanceReport } from '../../collector/reports/balance.ts';
import { BOX, Depot, START } from './depot.js';
import { HOUR, MINUTE } from './history.js';

export const hours = (from, to) => ({ from: START + from * HOUR, to: START + to * HOUR });
export const rowOf = (rows, measure, tank = 'T1', product = undefined) =>
  rows.find((row) => row.tank === tank && row.measure === measure && (!product || row.product === product));

/** Each millimetre holds 0.1 m³. */
export const diesel = (more) => ({ id: 'T1', source: 's1/1', product: 'diesel', geometry: BOX, ...more });

/** A depot that is polled once a minute, at 15 °C. */
export class Books extends Depot {
  level = 5000;

  constructor(...tanks) {
    super({ tanks }, '1m');
  }

  /** Polls T1 while its level goes by `mm` in all. `more` is what else the gauge gives, or a function of the minute. */
  run(minutes, mm = 0, more = {}) {
    const from = this.level;
    for (let minute = 1; minute <= minutes; minute++) {
      this.level = from + (mm * minute) / minutes;
      const values = typeof more === 'function' ? more(minute) : more;
      this.poll('s1', { level: this.level, temperature: 15, ...values }).wait(MINUTE);
    }
    return this;
  }

  /** Starts again on a site file with these tanks. */
  refile(...tanks) {
    this.config = new Depot({ tanks }, '1m').config;
    return this.start();
  }

  /** By default from the first poll until now. */
  balance(period = { from: START, to: this.time }) {
    return balanceReport(this.book(), period, this.watch.ledger);
  }

  movements() {
    return this.book().history.movements({ from: 0, to: this.time });
  }

  /** The lines of the adjustments to one measure. */
  adjustments(measure = 'mass') {
    return this.balance()
      .filter((row) => row.measure === `${measure}_adjustment`)
      .map(({ adjustment, product, adjustments }) => [adjustment, product, adjustments]);
  }
}
