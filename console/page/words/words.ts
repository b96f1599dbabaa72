/** The page's own words. Each file holds one subject in both languages. */
import * as alarms from './alarms.ts';
import * as common from './common.ts';
import * as curve from './curve.ts';
import * as entries from './entries.ts';
import * as forms from './forms.ts';
import * as health from './health.ts';
import * as paper from './paper.ts';
import * as readings from './readings.ts';
import * as reports from './reports.ts';
import * as shift from './shift.ts';
import * as tanks from './tanks.ts';
import * as trends from './trends.ts';

export const en = {
  ...alarms.en,
  ...common.en,
  ...curve.en,
  ...entries.en,
  ...forms.en,
  ...health.en,
  ...paper.en,
  ...readings.en,
  ...reports.en,
  ...shift.en,
  ...tanks.en,
  ...trends.en,
};

export type Words = typeof en;

export const ru: Words = {
  ...alarms.ru,
  ...common.ru,
  ...curve.ru,
  ...entries.ru,
  ...forms.ru,
  ...health.ru,
  ...paper.ru,
  ...readings.ru,
  ...reports.ru,
  ...shift.ru,
  ...tanks.ru,
  ...trends.ru,
};
