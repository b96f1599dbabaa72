import { buses, frame } from './frame.ts';
import { bars, graph, stacked } from './panels.ts';
import { byInterval, chosen, SITES, series } from './queries.ts';

const BUSES = `${SITES} AND ${chosen('bus')}`;

/** A bus's own points are those without a device. */
function health(of: 'bus' | 'device', statistic: string, field: string, alias = `$tag_${of}`) {
  const where = `"device" ${of === 'bus' ? '=' : '!='} '' AND ${BUSES} AND $timeFilter`;
  return series(
    field,
    `$tag_site ${alias}`,
    `SELECT ${statistic}("${field}") FROM "health" WHERE ${where} ${byInterval(of)}`,
  );
}

const each = (of: 'bus' | 'device', statistic: string, fields: string[]) =>
  fields.map((field) => health(of, statistic, field, `$tag_${of} ${field.replace('_', ' ')}`));

export const collectorHealth = () =>
  frame({ uid: 'collector-health', title: 'Collector health', from: '6h', variables: [buses()], alarms: BUSES })
    .withPanel(
      graph('Devices that give values', 'share', [health('device', 'mean', 'up')])
        .description('A gap means that the worker was not running')
        .min(0)
        .max(1),
    )
    .withPanel(
      graph('Line load', 'share', [health('bus', 'mean', 'load')])
        .min(0)
        .max(1),
    )
    .withPanel(graph('Reply time', 'ms', [health('device', 'mean', 'reply_ms')]).min(0))
    .withPanel(bars('Skipped turns', [health('device', 'sum', 'skipped_turns')]).stacking(stacked()))
    .withPanel(
      bars('Line faults', each('device', 'sum', ['timeouts', 'crc_errors', 'stale_replies'])).stacking(stacked()),
    )
    .withPanel(
      graph(
        'Records waiting, dropped and refused',
        'count',
        each('bus', 'max', ['backlog', 'dropped_records', 'refused_lines']),
      ).min(0),
    );
