/** A report as the API sends it. */
import { z } from 'zod';
import type { Title } from '../../collector/words/headings.ts';
import { coded } from './views.ts';

const instant = z.iso.datetime();
const names = z.array(z.string());
const rows = z.array(z.object({ cause: coded('note') }).catchall(z.union([z.string(), z.number(), z.null()])));

export const reportView = z.object({
  from: instant.optional(),
  to: instant,
  title: (z.string() as z.ZodType<Title, Title>).describe('stock, shift, day, month, balance, ticket or leaks'),
  columns: names,
  shown: names.describe('The columns that a person is shown'),
  rows,
  products: names.describe('Every product that the site has or had'),
  unfinished: z.boolean().optional().describe('Whether the shift, day or month of a balance has yet to end'),
  closingStock: rows.optional().describe('For a balance, the stock at its end'),
  waybills: rows.optional().describe('For a ticket, the documents that it is set against'),
});

export type ReportView = z.infer<typeof reportView>;
export type ReportRow = ReportView['rows'][number];
